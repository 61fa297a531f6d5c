#include "subfield/geometry/quantization/flat_triangulation.h"

namespace subfield {

FlatTriangulation::FlatTriangulation(const Topology& mesh, std::span<const int> matching, std::span<const EdgePair> map,
                                     const std::vector<bool>& held, std::span<const double> least_steps)
    : sides_(mesh.halfedge_count()), outgoing_(mesh.outgoing().begin(), mesh.outgoing().end()) {
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (!mesh.owns_edge(h)) continue;
    const Hold hold = held[h] ? Hold(least_steps.empty() ? 0 : least_steps[h]) : Hold();
    auto [forward, backward] = add_edge(mesh.tail(h), mesh.head(h), map[face_of(h)][h % 3], hold);
    halfedges_.back() = {h, mesh.twin(h)};
    backward.edge.turns += matching[h];
    sides_[h] = forward;
    if (mesh.twin(h) >= 0) sides_[mesh.twin(h)] = backward;
  }
}

std::vector<int> FlatTriangulation::ring(int v) const {
  int first = outgoing_[v];
  while (twin(first) >= 0 && next(twin(first)) != outgoing_[v]) first = next(twin(first));
  std::vector<int> halfedges{first};
  for (int h = twin(prev(first)); h >= 0 && h != first; h = twin(prev(h))) halfedges.push_back(h);
  return halfedges;
}

void FlatTriangulation::unfold_across(int h) {
  const int turns = turns_across(h);
  const int first = 3 * face_of(twin(h));
  for (int other = first; other < first + 3; ++other) sides_[other].edge.turns = (sides_[other].edge.turns - turns) & 3;
}

std::array<FlatTriangulation::Side, 2> FlatTriangulation::add_edge(int from, int to, Complex vector, Hold hold) {
  const int edge = static_cast<int>(vectors_.size());
  halfedges_.push_back({-1, -1});
  vectors_.push_back(vector);
  holds_.push_back(hold);
  return {Side{from, {edge, 0}, 0}, Side{to, {edge, 2}, 1}};
}

void FlatTriangulation::clear_face(int f) {
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    halfedges_[sides_[h].edge.edge][sides_[h].end] = -1;
    sides_[h] = {};
  }
}

void FlatTriangulation::set_face(int f, const std::array<Side, 3>& sides) {
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    sides_[h] = sides[h % 3];
    halfedges_[sides_[h].edge.edge][sides_[h].end] = h;
    set_outgoing(h);
  }
}

}  // namespace subfield
