#include "subfield/stages/support/steering.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/field/codecs.h"
#include "subfield/formats/field/constraint_file.h"
#include "subfield/formats/field/expression.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/geometry/fields/field_scale.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/within.h"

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

std::vector<Singularity> given_singularities(const Parameters& parameters, int n, const SourceMap& source) {
  const Dataset* table = parameters.array("singularities");
  if (table == nullptr) return read_singularities(parameters.files.at("singularities"), n, source);
  std::vector<Singularity> singularities;
  for (std::size_t i = 0; i + 1 < table->size(); i += 2)
    singularities.push_back({static_cast<int>(table->number(i)), static_cast<int>(table->number(i + 1))});
  return singularities;
}

}  // namespace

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

std::vector<Constraint> constraints_on(const Surface& surface, const Parameters& parameters, std::optional<int> n,
                                       const Observer& observer) {
  const std::string name = name_of_file(parameters, "constraints");
  const Dataset* table = parameters.array("constraints");
  Words notes;
  const std::vector<Constraint> given =
      table != nullptr ? constraints_of_table(*table, name, surface.mesh, surface.imported(), notes)
                       : read_constraints(name, surface.mesh, *surface.source_map(), surface.imported(), notes);
  for (const std::string& line : notes) observer.note(line);
  std::vector<Constraint> averaged = within(name, [&] { return average_constraints(surface.mesh, given, n); });
  if (averaged.size() < given.size())
    observer.note(fmt::format("{} constraints landed on a face that had one already, and were averaged with it",
                              given.size() - averaged.size()));
  return averaged;
}

std::vector<DrawnDirection> drawn_on(const Surface& surface, const Parameters& parameters) {
  if (!parameters.has("constraints")) return {};
  const std::string name = name_of_file(parameters, "constraints");
  const Dataset* table = parameters.array("constraints");
  return table != nullptr ? drawn_directions(*table, name, surface.mesh)
                          : drawn_directions(name, surface.mesh, *surface.source_map());
}

Steering steering_of(const Parameters& parameters, int n) {
  Steering steering{.name = name_of_file(parameters, "constraints")};
  if (parameters.has("constraints"))
    steering.constraints = [&parameters, n](const Surface& surface, const Observer& observer) {
      return constraints_on(surface, parameters, n, observer);
    };
  if (parameters.has("singularities")) {
    steering.singularities = [&parameters, n](const Surface& surface, const Observer&) {
      return given_singularities(parameters, n, *surface.source_map());
    };
    steering.name += (steering.name.empty() ? "" : " and ") + name_of_file(parameters, "singularities");
  }
  if (parameters.has("size")) {
    steering.size = [&parameters](const Surface& surface, const Observer&) {
      const std::optional<std::vector<double>> values = listed_values(parameters, "size");
      return values ? sizes_in_list(*values, name_of_file(parameters, "size"), surface.mesh, *surface.source_map())
                    : sizes_of_expression(parameters.text("size"), surface.mesh);
    };
  }
  return steering;
}

std::optional<Alignment> alignment_of(const Parameters& parameters) {
  using enum Alignment::Preset;
  if (!parameters.has("align")) return std::nullopt;
  const auto has = [&](const char* word) { return std::ranges::count(parameters.list("align"), word) > 0; };
  return Alignment{has("curvature"), has("boundary"), has("features"),
                   has("quads")  ? quads
                   : has("auto") ? automatic
                                 : none};
}

CreaseChoice crease_choice_of(const Parameters& parameters) {
  if (!parameters.has("creases")) return Creases::automatic;
  if (parameters.values.at("creases") == Value("off")) return Creases::none;
  return CreaseOptions{.angle = parameters.real("creases")};
}

}  // namespace subfield
