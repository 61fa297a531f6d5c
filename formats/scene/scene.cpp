#include "subfield/formats/scene/scene.h"

#include <algorithm>

#include "subfield/formats/parts.h"
#include "subfield/formats/results/calculus.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {

bool Layer::has_alarms() const {
  return must_be_positive && !std::all_of(values.begin(), values.end(), [](double value) { return value > 0; });
}

Scene::Scene(const Record& record) : mesh(get_mesh(record)), has_grid(has(record, Part::grid)) {
  const std::size_t vertices = mesh.positions().size();
  if (has(record, Part::quads)) quads = get_quads(record);
  if (has(record, Part::streamlines)) streamlines = get_streamlines(record, mesh);
  if (has(record, Part::map)) {
    uv = get_uvs(record, mesh);
    layers.push_back({"distortion", true, 1, face_distortions(mesh, uv), true});
  }
  if (has(record, Part::advection)) {
    const AdvectedFunction function = get_advected(record, vertices);
    times = function.times;
    for (std::size_t i = 0; i < times.size(); ++i)
      frames.push_back({"values", false, 1, function.values.slice(i).as<double>()});
    if (!frames.empty()) layers.insert(layers.end(), {frames.back(), {"initial", false, 1, frames.front().values}});
  }
  const std::vector<Quantity> quantities = get_quantities(record, mesh.faces().size());
  for (const auto& [name, on_faces, values] : quantities) {
    const std::size_t count = on_faces ? mesh.faces().size() : vertices;
    if (values.shape.empty() || values.shape[0] != count) continue;  // It is on a cover.
    const std::size_t width = values.size() / count;
    if (on_faces ? width > 0 && width % 3 == 0 && width <= std::size_t{3} * max_degree : width == 1)
      layers.push_back({name, on_faces, static_cast<int>(width), values.as<double>()});
  }
  if (!has(record, Part::field)) return;
  field = get_field(record, mesh);
  has_telling_singularities = !has(record, Part::transport);
  std::vector<double> index(vertices, 0.0);
  for (const auto& [v, numerator] : field->singularities) index[v] = static_cast<double>(numerator) / field->n;
  for (const int v : get_undefined_indices(record, mesh)) index[v] = std::numeric_limits<double>::quiet_NaN();
  // A flow says more than the densities between which it runs.
  layers.insert(has(record, Part::transport) ? layers.begin() : layers.end(),
                {{"field", true, 3 * field->n, Dataset::of<double>(field->vectors, {}, "").as<double>()},
                 {"singularity_index", false, 1, std::move(index)}});
}

const Layer* Scene::find(const std::string& name) const {
  const auto found = std::find_if(layers.begin(), layers.end(), [&](const Layer& layer) { return layer.name == name; });
  return found == layers.end() ? nullptr : &*found;
}

}  // namespace subfield
