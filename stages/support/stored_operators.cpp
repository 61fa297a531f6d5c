#include "subfield/stages/support/stored_operators.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {

int stored_levels(const Record& operators) {
  return operators.require("/metrics/levels", Dataset::Type::int32, {}).as<int>()[0];
}

Masses stored_masses(const Record& operators, const std::string& group) {
  const std::string prefix = "/operators/" + group;
  return {get_matrix(operators, prefix + "/M_V"), get_matrix(operators, prefix + "/M_E"),
          get_matrix(operators, prefix + "/M_gamma")};
}

SubdivisionSurface stored_surface(const Record& operators) {
  const TriangleMesh cage = get_mesh(operators);
  return {cage, subdivide(cage, {.levels = stored_levels(operators)}),
          get_matrix(operators, "/operators/subdivision/S_V")};
}

void require_same_mesh(const Record& field, const Record& operators) {
  for (const char* path : {"/mesh/faces", "/mesh/vertices"}) {
    const SharedArray<std::byte>& a = field.datasets.at(path).bytes;
    const SharedArray<std::byte>& b = operators.datasets.at(path).bytes;
    if (std::equal(a.begin(), a.end(), b.begin(), b.end())) continue;
    throw InputError(fmt::format(R"(the field of "{}" and the operators of "{}" are on different meshes)",
                                 field.text("stage"), operators.text("stage")));
  }
}

}  // namespace subfield
