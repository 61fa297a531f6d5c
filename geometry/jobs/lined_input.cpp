#include "subfield/geometry/jobs/lined_input.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "subfield/geometry/conforming/sliver_groups.h"
#include "subfield/geometry/jobs/quad_piece.h"
#include "subfield/geometry/mesh/borders.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/pieces.h"
#include "subfield/geometry/quads/shares.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::vector<int> faces_in_given(const TriangleMesh& cleaned, const TriangleMesh& given) {
  std::vector<int> faces = numbers_below(cleaned.face_count());
  if (cleaned.positions().data() == given.positions().data()) return faces;
  const NearestPoint nearest(given);
  parallel_for(cleaned.face_count(), [&](int f) { faces[f] = nearest.find(cleaned.barycentre(f)).face; });
  return faces;
}

struct Lining {
  Features features;
  /// Per face, as `hosts_of_slivers` gives them.
  std::vector<int> hosts;
};

/// Each component gets its creases by itself, and has slivers only beside the quads that it will have.
Lining line_components(const TriangleMesh& mesh, const std::vector<int>& groups, const QuadOptions& options,
                       int quads) {
  const std::vector<Piece> pieces = pieces_of(mesh);
  const std::vector<double> shares = shares_of_cells(pieces, quads, options.adapt);
  Lining lining{{}, numbers_below(mesh.face_count())};
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    const auto& [own, vertices, faces] = pieces[p];
    const double cell = std::sqrt(std::min(total_area(own) / shares[p], total_area(mesh)) / quads);
    TriangleMesh lined = with_creases_for_quads(own, options.creases, cell, {}).mesh;
    if (!groups.empty()) {
      const std::vector<int> hosts = hosts_of_slivers(lined, gathered(groups, faces), cell);
      for (std::size_t f = 0; f < hosts.size(); ++f) lining.hosts[faces[f]] = faces[hosts[f]];
      lined = without_merged_features(lined, hosts);
    }
    const Features features = features_of(lined);
    for (const auto& [a, b] : features.creases) lining.features.creases.push_back({vertices[a], vertices[b]});
    for (const int v : features.corners) lining.features.corners.push_back(vertices[v]);
  }
  return lining;
}

}  // namespace

LinedInput::LinedInput(const Surface& given, const QuadOptions& options, int quads, const Observer& observer)
    : surface(steps::cleaned_if(options.clean, given, observer)),
      given_faces(faces_in_given(surface.mesh, given.mesh)) {
  if (const Junctions found(surface.mesh); !found.empty()) {
    sheets.emplace(surface.mesh, found);
    given_faces = gathered(given_faces, sheets->source.faces);
    glued = surface.split(sheets->glued(), sheets->source.faces);
    surface = surface.remeshed(sheets->mesh, sheets->source);
  }
  std::vector<std::vector<int>> labels;
  for (const std::vector<int>& label : options.labels) labels.push_back(gathered(label, given_faces));
  if (!options.groups.empty()) groups = gathered(options.groups, given_faces);
  if (groups.empty() || (!sheets && borders_between(surface.mesh, groups).empty())) groups.clear();
  const double cell = std::sqrt(total_area(surface.mesh) / quads);
  has_lines = sheets || !label_borders(surface.mesh, labels).empty() || !groups.empty();
  if (!has_lines) return;

  const auto [features, hosts] = line_components(surface.mesh, groups, options, quads);
  for (std::vector<int>& label : labels) label = gathered(label, hosts);
  std::vector<int> borders = label_borders(surface.mesh, labels);
  double border_length = 0;
  if (!groups.empty()) {
    constexpr double most_edges_per_quad = 1;
    std::set<std::pair<int, int>> merged;
    for (int f = 0; f < surface.mesh.face_count(); ++f) {
      if (hosts[f] != f) merged.insert({groups[f], groups[hosts[f]]});
    }
    for (const auto& [group, host] : merged) merged_groups.push_back({group, host});
    own_groups = std::exchange(groups, gathered(groups, hosts));
    const std::vector<int> of_groups = borders_between(surface.mesh, groups);
    border_length = length_of(surface.mesh, {of_groups});
    has_group_borders = !of_groups.empty() && border_length < most_edges_per_quad * quads * cell;
    if (has_group_borders) borders.insert(borders.end(), of_groups.begin(), of_groups.end());
  }
  surface.mesh = with_border_lines(with_features(surface.mesh, features), borders, cell);
  if (has_group_borders) share_of_borders = border_length / crease_length(surface.mesh);
  if (!sheets || !glued) return;
  sheets->mesh = surface.mesh;
  junctions = sheets->find_lines();
  surface.mesh = sheets->mesh;
  glued->mesh = sheets->glued();
}

}  // namespace subfield
