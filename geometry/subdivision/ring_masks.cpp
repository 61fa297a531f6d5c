#include "subfield/geometry/subdivision/ring_masks.h"

#include "subfield/geometry/subdivision/stencils.h"
#include "subfield/geometry/types.h"

namespace subfield {
namespace {

/// A ring, as the stencils read one, whose every value is its own name.
struct SymbolicRing {
  int valence;
  bool is_closed;
  bool is_corner;

  int d() const { return valence; }
  bool closed() const { return is_closed; }
  bool corner() const { return is_corner; }
  Taps<RingEdge> s(int j) const {
    return Taps<RingEdge>::of({RingEdge::Kind::spoke, is_closed ? modulo(j, valence) : j});
  }
  Taps<RingEdge> r(int j) const { return Taps<RingEdge>::of({RingEdge::Kind::rim, modulo(j, valence)}); }
  Taps<int> f(int j) const { return Taps<int>::of(modulo(j, valence)); }
  Taps<RingEdge> spoke_sum() const {
    Taps<RingEdge> sum;
    for (int j = 0; j < valence; ++j) sum = std::move(sum) + s(j);
    return sum;
  }
};

Taps<int> vertex_mask(RingShape shape) {
  const auto [valence, closed, corner] = shape;
  const auto symbol = Taps<int>::of;
  if (corner) return symbol(RingMasks::centre);
  if (!closed) return stencil::even_boundary_vertex(symbol(RingMasks::centre), symbol(valence), symbol(0));
  Taps<int> neighbours;
  for (int j = 0; j < valence; ++j) neighbours = std::move(neighbours) + symbol(j);
  return stencil::even_vertex(symbol(RingMasks::centre), neighbours, valence);
}

}  // namespace

RingMasks::RingMasks(RingShape shape) : vertex(vertex_mask(shape)) {
  const int valence = shape.faces;
  const SymbolicRing ring{valence, shape.closed, shape.corner};
  jumps = {stencil::even_crease_jump(ring), stencil::even_crease_jump(stencil::Mirror<SymbolicRing>{ring})};
  for (int i = 0; i <= valence; ++i) {
    forms.even.push_back(stencil::even_form(ring, i));
    curls.even.push_back(stencil::even_curl(ring, i));
  }
  for (int i = 0; i < valence; ++i) {
    forms.odd.push_back(stencil::odd_form(ring, i));
    curls.odd.push_back(stencil::odd_curl(ring, i));
    faces.push_back(stencil::corner_face(ring, i));
  }
}

}  // namespace subfield
