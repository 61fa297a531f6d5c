#include "subfield/stages/support/cell_sizes.h"

#include <fmt/format.h>

#include "subfield/formats/field/codecs.h"
#include "subfield/formats/field/expression.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/fields/field_scale.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

std::vector<double> sizes_in_file(const Path& file, const TriangleMesh& mesh, const SourceMap& source) {
  std::vector<double> values = parse_values(file.string(), read_input(file));
  within(file.string(), [&] { require_sizes(values); });
  if (values.size() == source.vertex_to_mesh.size() && std::ssize(source.vertices) == mesh.vertex_count())
    return gathered(values, source.vertices);
  if (std::ssize(values) == mesh.vertex_count()) return values;
  throw InputError(fmt::format("{}: it has {} sizes, but needs one for each of the mesh's {} vertices", file.string(),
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
  const std::optional<Path> file = parameters.file("size");
  return file ? sizes_in_file(*file, mesh, source) : sizes_of_expression(parameters.text("size"), mesh);
}

}  // namespace subfield
