#include "subfield/geometry/atlas/atlas.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "subfield/geometry/atlas/outlines.h"
#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::vector<int> chart_numbers(const Topology& mesh, std::span<const int> outline) {
  std::vector<bool> is_outline(mesh.halfedge_count(), false);
  for (const int h : outline) is_outline[h] = true;
  DisjointSets same_chart(mesh.face_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) > h && !is_outline[h]) same_chart.unite(face_of(h), face_of(mesh.twin(h)));
  }
  std::vector<int> charts(mesh.face_count());
  for (int f = 0, count = 0; f < mesh.face_count(); ++f)
    charts[f] = same_chart.find(f) == f ? count++ : charts[same_chart.find(f)];
  return charts;
}

bool is_lined_up(const Topology& mesh, const CornerUVs& uv, int h, int texture_size) {
  constexpr double tolerance = 0.02;  // Texels.
  const Transition across(mesh, uv, h);
  const Complex shift = 1.0 * texture_size * across.shift;
  const Complex miss = quarter_turned(uv[next(h)], across.turns) + across.shift - uv[mesh.twin(h)];
  return std::max(std::abs(shift - nearest_grid_point(shift)), texture_size * std::abs(miss)) < tolerance;
}

void measure_seams(const TriangleMesh& mesh, std::span<const int> outline, double area, Atlas& atlas) {
  double length = 0;
  double lined_up = 0;
  for (const int h : outline) {
    if (mesh.twin(h) < h) continue;
    length += mesh.edge(h).norm();
    if (is_lined_up(mesh, atlas.uv, h, atlas.texture_size)) lined_up += mesh.edge(h).norm();
  }
  atlas.quality.seam_length = length / std::sqrt(area);
  atlas.quality.seams_lined_up = length > 0 ? lined_up / length : 1;
}

/// The faces of those edges of the outline, each once.
std::vector<int> faces_at(std::span<const int> outline, std::vector<int> edges) {
  for (int& edge : edges) edge = face_of(outline[edge]);
  sort_unique(edges);
  return edges;
}

}  // namespace

void TextureOptions::require_valid() const {
  if (size && (*size < 1 || *size > largest_texture_size)) {
    throw InputError(fmt::format("the texture's size must be from 1 to {} texels, not {}; {} is usual",
                                 largest_texture_size, *size, usual_texture_size));
  }
  if (padding < 0 || padding > widest_padding)
    throw InputError(fmt::format("the padding must be from 0 to {} texels, not {}", widest_padding, padding));
}

Atlas measured_atlas(const TriangleMesh& mesh, const CornerUVs& uv, int texture_size, int padding,
                     std::vector<int>* faults) {
  constexpr double rounding = 0.005;  // Texels. That of a float is less, even in the largest texture.
  constexpr double farthest = 1e30;
  TextureOptions{texture_size, padding}.require_valid();
  require_uvs_fit(mesh, uv);
  if (!std::ranges::all_of(uv, [](Complex point) { return std::norm(point) < farthest; }))
    throw InputError("the atlas has a coordinate that is not finite");

  const std::vector<int> outline =
      parallel_filter(mesh.halfedge_count(), [&](int h) { return mesh.twin(h) < 0 || is_seam(mesh, uv, h); });
  Atlas atlas{uv, texture_size, padding, chart_numbers(mesh, outline)};
  std::vector<int> chart_of_edge(outline.size());
  std::ranges::transform(outline, chart_of_edge.begin(), [&](int h) { return atlas.chart[face_of(h)]; });
  const Outlines edges(uv, outline, std::max(0.0, padding - rounding) / texture_size);
  const std::vector<int> overlapping = faces_at(outline, edges.overlapping());
  const std::vector<int> flipped =
      parallel_filter(mesh.face_count(), [&](int f) { return !(image_of_face(uv, f).determinant() > 0); });
  const Stretch stretch = stretch_of(mesh, uv);

  atlas.quality = {.charts = atlas.chart.empty() ? 0 : *std::ranges::max_element(atlas.chart) + 1,
                   .flipped_faces = static_cast<int>(flipped.size()),
                   .overlapping_faces = static_cast<int>(overlapping.size()),
                   .crowded_faces = static_cast<int>(faces_at(outline, edges.crowded(chart_of_edge)).size()),
                   .coverage = stretch.image_area,
                   .stretch_efficiency = stretch.efficiency};
  measure_seams(mesh, outline, stretch.area, atlas);
  if (faults != nullptr) std::ranges::set_union(flipped, overlapping, std::back_inserter(*faults));
  return atlas;
}

Atlas measured_atlas(const QuadMesh& quads, const CornerUVs& uv, int texture_size, int padding) {
  if (uv.size() != 4 * quads.faces.size())
    throw InputError(fmt::format("there are {} UVs for the corners of {} quads", uv.size(), quads.faces.size()));
  Atlas atlas = measured_atlas(halves_of(quads), on_halves<Complex>(uv), texture_size, padding);
  atlas.uv = uv;
  for (std::size_t q = 0; q < quads.faces.size(); ++q) atlas.chart[q] = atlas.chart[2 * q];
  atlas.chart.resize(quads.faces.size());
  return atlas;
}

}  // namespace subfield
