#include "subfield/formats/scene/scene.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Slice `i` of `count` along the first axis.
SharedArray<double> slice(const Dataset& dataset, std::size_t i, std::size_t count) {
  const SharedArray<double> all = dataset.as<double>();
  return {all.owner(), std::span<const double>(all).subspan(i * (all.size() / count), all.size() / count)};
}

}  // namespace

bool Layer::has_alarms() const {
  return must_be_positive && !std::all_of(values.begin(), values.end(), [](double value) { return value > 0; });
}

Scene::Scene(const Record& record) : mesh(get_mesh(record)), has_grid(record.has("/grid")) {
  constexpr std::size_t most_eigenfields = 12;
  constexpr auto reals = Dataset::Type::float64;
  const std::size_t faces = mesh.faces().size();
  const std::size_t vertices = mesh.positions().size();
  const auto add_if_shaped = [&](const std::string& path, const std::string& name, bool on_faces) {
    const auto found = record.datasets.find(path);
    const std::size_t count = on_faces ? faces : vertices;
    if (found == record.datasets.end() || found->second.shape.empty() || found->second.shape[0] != count) return;
    const std::size_t width = found->second.size() / count;
    if (on_faces ? width == 0 || width % 3 != 0 || width > std::size_t{3} * max_degree : width != 1) return;
    layers.push_back(
        {name, on_faces, static_cast<int>(width), record.require(path, reals, found->second.shape).as<double>()});
  };

  if (record.has("/quads")) quads = get_quads(record);
  if (record.has("/parameterization/uv")) {
    uv = get_uvs(record, mesh);
    layers.push_back({"distortion", true, 1, face_distortions(mesh, uv), true});
  }
  if (record.has("/advection/values")) {
    const Dataset values = record.require("/advection/values", reals, {Record::any, vertices});
    const auto stored = record.require("/advection/times", reals, {values.shape[0]}).as<double>();
    times.assign(stored.begin(), stored.end());
    for (std::size_t i = 0; i < times.size(); ++i)
      frames.push_back({"values", false, 1, slice(values, i, times.size())});
    if (!frames.empty()) layers.insert(layers.end(), {frames.back(), {"initial", false, 1, frames.front().values}});
  }
  for (const std::string part : {"exact", "coexact", "harmonic"}) add_if_shaped("/hodge/" + part, part, true);
  add_if_shaped("/hodge/exact_potential", "exact_potential", false);
  for (const std::string kind : {"exact", "coexact"}) {
    if (!record.has("/spectrum/" + kind + "/fields")) continue;
    const Dataset fields = record.require("/spectrum/" + kind + "/fields", reals, {Record::any, faces, 3});
    for (std::size_t i = 0; i < std::min(most_eigenfields, fields.shape[0]); ++i) {
      layers.push_back({fmt::format("{}_{}", kind, i), true, 3, slice(fields, i, fields.shape[0])});
    }
  }
  if (record.has("/field")) {
    field = get_field(record, mesh);
    add_if_shaped("/field/vectors", "field", true);
    std::vector<double> index(vertices, 0.0);
    for (const auto& [v, numerator] : field->singularities) index[v] = static_cast<double>(numerator) / field->n;
    for (const int v : get_undefined_indices(record, mesh)) index[v] = std::numeric_limits<double>::quiet_NaN();
    layers.push_back({"singularity_index", false, 1, std::move(index)});
  }
  for (const std::string density : {"source", "target"}) add_if_shaped("/emd/" + density, density, false);
}

const Layer* Scene::find(const std::string& name) const {
  const auto found = std::find_if(layers.begin(), layers.end(), [&](const Layer& layer) { return layer.name == name; });
  return found == layers.end() ? nullptr : &*found;
}

Scene::Lines Scene::lines(bool with_seams) const {
  const auto edges_where = [&](const auto& test) {
    return parallel_filter(mesh.halfedge_count(), [&](int h) { return test(h) && mesh.owns_edge(h); });
  };
  Lines found{edges_where([&](int h) { return mesh.twin(h) < 0; }), {}, {}};
  if (mesh.has_features()) found.creases = edges_where([&](int h) { return mesh.is_crease(h); });
  if (with_seams && !uv.empty()) found.seams = edges_where([&](int h) { return is_seam(mesh, uv, h); });
  return found;
}

}  // namespace subfield
