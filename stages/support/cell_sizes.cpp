#include "subfield/stages/support/cell_sizes.h"

#include <fmt/format.h>

#include "subfield/formats/field/expression.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/fields/field_scale.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/stages/support/steering.h"

namespace subfield {
namespace {

std::vector<double> sizes_in_list(std::vector<double> values, const std::string& name, const TriangleMesh& mesh,
                                  const SourceMap& source) {
  within(name, [&] { require_sizes(values); });
  if (values.size() == source.vertex_to_mesh.size() && std::ssize(source.vertices) == mesh.vertex_count())
    return gathered(values, source.vertices);
  if (std::ssize(values) == mesh.vertex_count()) return values;
  throw InputError(fmt::format("{}: it has {} sizes, but needs one for each of the mesh's {} vertices", name,
                               values.size(), source.vertex_to_mesh.size()));
}

std::vector<double> sizes_of_expression(const std::string& text, const TriangleMesh& mesh) {
  return within("size", [&] {
    const Eigen::VectorXd values = evaluate_expression(text, mesh.positions(), "vertex");
    // The user does not know the numbers of a cage's vertices.
    if (Eigen::Index v = 0; !(values.minCoeff(&v) > 0)) {
      const Vec3& point = mesh.position(static_cast<int>(v));
      throw InputError(
          fmt::format("\"{}\" is {:.3g} at the point ({:.6g}, {:.6g}, {:.6g}), but a size must be positive", text,
                      values[v], point.x(), point.y(), point.z()));
    }
    std::vector<double> sizes(values.begin(), values.end());
    require_sizes(sizes);
    return sizes;
  });
}

}  // namespace

std::vector<double> cell_sizes(const Parameters& parameters, const TriangleMesh& mesh, const SourceMap& source) {
  const std::optional<std::vector<double>> values = listed_values(parameters, "size");
  return values ? sizes_in_list(*values, name_of_file(parameters, "size"), mesh, source)
                : sizes_of_expression(parameters.text("size"), mesh);
}

}  // namespace subfield
