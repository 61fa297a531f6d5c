#include "subfield/stages/support/fine_functions.h"

#include <fmt/format.h>

#include "subfield/formats/field/expression.h"
#include "subfield/geometry/within.h"
#include "subfield/stages/support/steering.h"

namespace subfield {

std::vector<Parameter> with_basis_parameters(std::vector<Parameter> parameters) {
  parameters.push_back(
      Parameter::choice("basis", {"shm", "spectral", "full"},
                        "Subdivided cage functions, eigenfunctions of the fine Laplacian, or all fine functions"));
  parameters.push_back(Parameter::integer("eigenfunctions", 100, 1, 10'000, "The size of the spectral basis"));
  return parameters;
}

BasisOptions basis_options(const Parameters& parameters) {
  using Kind = BasisOptions::Kind;
  const std::string& name = parameters.text("basis");
  return {name == "shm"        ? Kind::shm
          : name == "spectral" ? Kind::spectral
                               : Kind::full,
          parameters.integer("eigenfunctions")};
}

Eigen::VectorXd fine_function(const Parameters& parameters, const std::string& name, const Surface& cage,
                              const SubdivisionSurface& surface) {
  const std::optional<std::vector<double>> listed = listed_values(parameters, name);
  if (!listed) {
    return within(name,
                  [&] { return evaluate_expression(parameters.text(name), surface.fine.positions(), "fine vertex"); });
  }
  const std::vector<double>& values = *listed;
  const Eigen::Map<const Eigen::VectorXd> all(values.data(), std::ssize(values));
  const SourceMap source = *cage.source_map();
  if (parameters.file(name) && values.size() == source.vertex_to_mesh.size() &&
      source.vertices.size() == surface.cage.positions().size())
    return surface.loop * all(source.vertices).eval();
  if (all.size() == surface.fine.vertex_count()) return all;
  if (all.size() == surface.cage.vertex_count()) return surface.loop * all;
  throw InputError(
      fmt::format("{}: it has {} values, but needs one for each vertex of the mesh ({}) or of its subdivision ({})",
                  name_of_file(parameters, name), values.size(),
                  parameters.file(name) ? source.vertex_to_mesh.size() : surface.cage.positions().size(),
                  surface.fine.vertex_count()));
}

}  // namespace subfield
