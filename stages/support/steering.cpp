#include "subfield/stages/support/steering.h"

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/field/codecs.h"
#include "subfield/formats/field/constraint_file.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/within.h"
#include "subfield/formats/origin.h"

namespace subfield {

std::string name_of_file(const Parameters& parameters, const std::string& parameter) {
  if (parameters.array(parameter) != nullptr) return parameter;
  return parameters.file(parameter).value_or("").string();
}

std::optional<std::vector<double>> listed_values(const Parameters& parameters, const std::string& parameter) {
  if (const Dataset* array = parameters.array(parameter)) {
    const SharedArray<double> values = array->as<double>();
    return std::vector(values.begin(), values.end());
  }
  if (const std::optional<Path> file = parameters.file(parameter))
    return parse_values(file->string(), read_input(*file));
  return std::nullopt;
}

std::vector<Singularity> stage_singularities(const Parameters& parameters, int n, const SourceMap& source) {
  const Dataset* table = parameters.array("singularities");
  if (table == nullptr) return read_singularities(parameters.files.at("singularities"), n, source);
  std::vector<Singularity> singularities;
  for (std::size_t i = 0; i + 1 < table->size(); i += 2)
    singularities.push_back({static_cast<int>(table->number(i)), static_cast<int>(table->number(i + 1))});
  return singularities;
}

std::vector<Constraint> stage_constraints(StageContext& context, const Record& record, const TriangleMesh& mesh,
                                          std::optional<int> n) {
  const std::string name = name_of_file(context.parameters, "constraints");
  const TriangleMesh input = get_input(record, mesh);
  const Dataset* table = context.parameters.array("constraints");
  const std::vector<Constraint> given =
      table != nullptr ? constraints_of_table(*table, name, mesh, input, context.notes)
                       : read_constraints(name, mesh, get_source(record, mesh), input, context.notes);
  std::vector<Constraint> averaged = within(name, [&] { return average_constraints(mesh, given, n); });
  if (averaged.size() < given.size()) {
    context.notes.push_back(
        fmt::format("{} constraints landed on a face that had one already, and were averaged with it",
                    given.size() - averaged.size()));
  }
  return averaged;
}

}  // namespace subfield
