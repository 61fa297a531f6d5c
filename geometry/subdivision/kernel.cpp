#include "subfield/geometry/subdivision/kernel.h"

#include <algorithm>

#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"
#include "subfield/geometry/runtime/vector_units.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {
namespace {

/// A complex number in one vector register.
using Packed = double __attribute__((vector_size(16)));

Packed pack(Complex z) { return Packed{z.real(), z.imag()}; }
Complex unpack(Packed p) { return {p[0], p[1]}; }

/// The form on a face, from its values on the halfedge that leaves `corner` and on the one opposite that corner.
EdgePair face_from_corner(int corner, Packed leaving, Packed opposite) {
  std::array<Packed, 3> sides{};
  sides[corner] = leaving;
  sides[next(corner)] = opposite;
  sides[prev(corner)] = -(leaving + opposite);
  return {unpack(sides[0]), unpack(sides[1])};
}

struct RegularRing {
  std::array<Packed, 6> spokes;
  std::array<Packed, 6> rims;

  static constexpr int d() { return 6; }
  static constexpr bool closed() { return true; }
  static constexpr bool corner() { return false; }
  Packed s(int j) const { return spokes[(j + 6) % 6]; }
  Packed r(int j) const { return rims[(j + 6) % 6]; }
  Packed spoke_sum() const { return spokes[0] + spokes[1] + spokes[2] + spokes[3] + spokes[4] + spokes[5]; }
};

struct UnfoldedRing {
  std::vector<Packed> spokes;
  std::vector<Packed> rims;
  Packed sum{};
  bool is_corner = false;

  int d() const { return static_cast<int>(rims.size()); }
  bool closed() const { return spokes.size() == rims.size(); }
  bool corner() const { return is_corner; }
  Packed s(int j) const { return spokes[closed() ? modulo(j, d()) : j]; }
  Packed r(int j) const { return rims[modulo(j, d())]; }
  Packed spoke_sum() const { return sum; }
};

class RingRefiner {
 public:
  RingRefiner(const Topology& mesh, std::span<const int> matching, int n, const Mode& mode, std::span<EdgePair> fine)
      : mesh_(mesh), matching_(matching), n_(n), roots_(n, mode.frequency), coarse_(mode.form), fine_(fine) {}

  /// The fast path: a smooth vertex of valence 6, whose ring has no matching and no sharp edge. False for any other.
  SUBFIELD_WIDE_VECTORS bool refine_regular(int first) const {
    std::array<int, 6> out{};
    std::array<int, 6> beyond{};
    int h = first;
    for (int i = 0; i < 6; ++i) {
      out[i] = h;
      beyond[i] = mesh_.twin(next(h));
      if ((matching_[h] | matching_[next(h)]) != 0 || beyond[i] < 0) return false;
      h = mesh_.twin(prev(h));
      if (h < 0 || (h == first) != (i == 5)) return false;
    }
    if (mesh_.has_features() && !is_away_from_features(out)) return false;
    RegularRing mean;
    RegularRing half_curl;
#pragma GCC unroll 6
    for (int i = 0; i < 6; ++i) {
      split(value(out[i]), value(prev(out[(i + 5) % 6])), mean.spokes[i], half_curl.spokes[i]);
      split(value(next(out[i])), value(beyond[i]), mean.rims[i], half_curl.rims[i]);
    }
#pragma GCC unroll 6
    for (int i = 0; i < 6; ++i) write_children(mean, half_curl, i, out[i], [](Packed p) { return p; });
    return true;
  }

  /// Any fan. A closed one is walked until it is back on its first sheet. Every value is carried to that sheet.
  void refine_unfolded(Fan fan) {
    mean_.is_corner = mesh_.kind(mesh_.tail(fan.first)) == VertexKind::corner;
    mean_.sum = Packed{};
    for (auto* values : {&mean_.spokes, &mean_.rims, &half_curl_.spokes, &half_curl_.rims}) values->clear();
    int sheet = 0;
    do {
      mesh_.for_each_in_fan(fan, [&](int h) {
        read_edge(h, sheet, 1, mean_.spokes, half_curl_.spokes);
        read_edge(next(h), sheet, 1, mean_.rims, half_curl_.rims);
        mean_.sum += mean_.spokes.back();
        if (mesh_.is_sharp(prev(h))) read_edge(prev(h), sheet, -1, mean_.spokes, half_curl_.spokes);
        sheet = (sheet + matching_[prev(h)]) % n_;
      });
    } while (fan.closed && sheet != 0);

    int i = 0;
    sheet = 0;
    mesh_.for_each_in_fan(fan, [&](int out) {
      write_children(mean_, half_curl_, i++, out, [&](Packed p) { return pack(roots_[sheet] * unpack(p)); });
      sheet = (sheet + matching_[prev(out)]) % n_;
    });
  }

 private:
  bool is_away_from_features(const std::array<int, 6>& out) const {
    return mesh_.kind(mesh_.tail(out[0])) == VertexKind::smooth &&
           std::none_of(out.begin(), out.end(), [&](int h) { return mesh_.is_crease(next(h)); });
  }

  Packed value(int h) const {
    const EdgePair& face = coarse_[face_of(h)];
    const std::array<Packed, 3> values{pack(face.first), pack(face.second), -(pack(face.first) + pack(face.second))};
    return values[h % 3];
  }

  /// The mean-curl representation of an edge, from its two halfedges.
  static void split(Packed own, Packed twin, Packed& mean, Packed& half_curl) {
    mean = 0.5 * (own - twin);
    half_curl = -0.5 * (own + twin);
  }

  void read_edge(int h, int sheet, double direction, std::vector<Packed>& means,
                 std::vector<Packed>& half_curls) const {
    const auto on_sheet = [&](int halfedge, int k) { return pack(std::conj(roots_[k]) * unpack(value(halfedge))); };
    const Packed own = on_sheet(h, sheet);
    // A sharp edge keeps this side's own value, and has no curl.
    const Packed twin = mesh_.is_sharp(h) ? -own : on_sheet(mesh_.twin(h), (sheet + matching_[h]) % n_);
    split(own, twin, means.emplace_back(), half_curls.emplace_back());
    means.back() *= direction;
  }

  /// Writes the corner child at `h`, which is in face `i` of its ring, and the side of the centre child next to it.
  /// `to_face` carries a value from the ring's first sheet to that of this face.
  template <class Ring, class ToFace>
  void write_children(const Ring& mean, const Ring& half_curl, int i, int h, const ToFace& to_face) const {
    // A halfedge that points as its edge does has the value mean - half curl, and its twin has -mean - half curl.
    const Packed even = to_face(stencil::even_form(mean, i) - stencil::even_curl(half_curl, i));
    const Packed odd_mean = to_face(stencil::odd_form(mean, i));
    const Packed odd_half_curl = to_face(stencil::odd_curl(half_curl, i));

    const int corner = h % 3;
    fine_[4 * face_of(h) + corner] = face_from_corner(corner, even, odd_mean - odd_half_curl);

    // The centre child gets each side from another ring. Its halfedge 2 follows from the others, and is not stored.
    EdgePair& centre = fine_[4 * face_of(h) + 3];
    const int side = next(corner);
    if (side < 2) (side == 0 ? centre.first : centre.second) = unpack(-(odd_mean + odd_half_curl));
  }

  const Topology& mesh_;
  std::span<const int> matching_;
  int n_;
  Roots roots_;
  std::span<const EdgePair> coarse_;
  std::span<EdgePair> fine_;
  UnfoldedRing mean_;
  UnfoldedRing half_curl_;
};

}  // namespace

Mode refine_mode(const Topology& coarse, std::span<const int> matching, int n, const Mode& mode) {
  Mode fine{mode.frequency, Buffer<EdgePair>(4 * mode.form.size())};
  // Rings are taken in the order of the faces, not of the vertices, so that reads and writes both stream.
  parallel_blocks(coarse.halfedge_count(), default_block, [&](int begin, int end) {
    RingRefiner refiner(coarse, matching, n, mode, fine.form);
    for (int h = begin; h < end; ++h) {
      if (h % 3 == 0) {
        prefetch_ahead(mode.form[face_of(h)]);
        prefetch_ahead(coarse.twins()[h], 3);
        prefetch_ahead(matching[h], 3);
        prefetch_ahead(fine.form[4 * face_of(h)], 4);
      }
      if (coarse.outgoing(coarse.tail(h)) != h || refiner.refine_regular(h)) continue;
      coarse.for_each_fan(coarse.tail(h), [&](Fan fan) { refiner.refine_unfolded(fan); });
    }
  });
  return fine;
}

Buffer<int> refine_matching(const Topology& coarse, std::span<const int> matching) {
  Buffer<int> fine(4 * matching.size());
  parallel_for(coarse.face_count(), [&](int f) {
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      fine[first_half(h)] = fine[second_half(h)] = matching[h];
      fine[corner_cut(h)] = fine[centre_side(h)] = 0;
    }
  });
  return fine;
}

}  // namespace subfield
