#include "subfield/geometry/subdivision/level_rows.h"

namespace subfield {

LevelRows::LevelRows(const Topology& coarse, std::span<const int> matching, int n)
    : mesh_(coarse),
      matching_(matching),
      n_(n),
      edges_(coarse),
      fine_(refine(coarse, edges_)),
      fan_of_(coarse.halfedge_count()),
      place_(coarse.halfedge_count(), -1) {
  const auto symbol = Taps<int>::of;
  odd_vertex_ = stencil::odd_vertex(symbol(0), symbol(1), symbol(2), symbol(3));
  odd_boundary_vertex_ = stencil::odd_boundary_vertex(symbol(0), symbol(1));
  spokes_.reserve(coarse.halfedge_count());
  sheets_.reserve(coarse.halfedge_count());
  for (int v = 0; v < coarse.vertex_count(); ++v) coarse.for_each_fan(v, [&](Fan fan) { add_fan(fan); });
}

void LevelRows::add_fan(Fan fan) {
  const int start = static_cast<int>(spokes_.size());
  int sheet = 0;
  do {
    mesh_.for_each_in_fan(fan, [&](int h) {
      fan_of_[h] = static_cast<int>(fans_.size());
      if (place_[h] < 0) place_[h] = static_cast<int>(spokes_.size()) - start;
      spokes_.push_back(h);
      sheets_.push_back(sheet);
      if (!matching_.empty()) sheet = (sheet + matching_[prev(h)]) % n_;
    });
  } while (fan.closed && sheet != 0);
  const RingShape shape{.faces = static_cast<int>(spokes_.size()) - start,
                        .closed = fan.closed,
                        .corner = mesh_.kind(mesh_.tail(fan.first)) == VertexKind::corner};
  fans_.push_back({start, shape.faces, &masks_.try_emplace(shape, shape).first->second});
}

}  // namespace subfield
