#include "subfield/stages/support/steering.h"

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/field/constraint_file.h"
#include "subfield/formats/io/within.h"
#include "subfield/formats/origin.h"

namespace subfield {

std::vector<Constraint> stage_constraints(StageContext& context, const Record& record, const TriangleMesh& mesh,
                                          std::optional<int> n) {
  const Path& file = context.parameters.files.at("constraints");
  const std::vector<Constraint> given =
      read_constraints(file, mesh, get_source(record, mesh), get_input(record, mesh), context.notes);
  std::vector<Constraint> averaged = within(file.string(), [&] { return average_constraints(mesh, given, n); });
  if (averaged.size() < given.size()) {
    context.notes.push_back(
        fmt::format("{} constraints landed on a face that had one already, and were averaged with it",
                    given.size() - averaged.size()));
  }
  return averaged;
}

}  // namespace subfield
