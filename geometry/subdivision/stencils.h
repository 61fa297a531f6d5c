#pragma once

/// The subdivision masks of Custers and Vaxman, written once for the matrices and for the matrix-free kernel. They know
/// no mesh: each reads a `Ring` of values, which are numbers for the kernel and symbols for the matrices.
///
/// Around a vertex with `d` faces, counter-clockwise, spoke `s(j)` points to neighbour j, rim `r(j)` runs from
/// neighbour j to j + 1, and face `f(j)` lies between spokes j and j + 1. Indices wrap in a closed ring; an open one
/// has spokes 0 to d.
/// The even edge i is the inner half of spoke i, and the odd edge i is parallel to rim i, inside face i.
///
/// A crease is a boundary to the faces on either side, so each fan between two sharp edges is an open ring. The centre
/// of a `corner()` ring keeps its place. That changes S_V and, by an exact form, S_1; S_E and S_F stay as they are.
namespace subfield::stencil {

constexpr double zeta = 0.27639320225002103;  // 2 / (5 + sqrt 5)
constexpr double alpha(int d) { return d == 3 ? 3.0 / 16 : 3.0 / (8 * d); }
constexpr double beta(int d) { return d == 3 ? 1.0 / 12 : d == 4 ? 1.0 / 8 : d == 5 ? (1 - zeta) / 4 : 1.0 / 4; }

/// An open ring seen from its other end. The signs are those that a 1-form's spokes and rims take.
template <class Ring>
struct Mirror {
  const Ring& ring;
  double spoke_sign = 1;
  double rim_sign = 1;

  int d() const { return ring.d(); }
  bool corner() const { return ring.corner(); }
  auto s(int j) const { return spoke_sign * ring.s(d() - j); }
  auto r(int j) const { return rim_sign * ring.r(d() - 1 - j); }
  auto f(int j) const { return ring.f(d() - 1 - j); }
};

// S_V: Loop, with the weights of Biermann et al.

template <class T>
T even_vertex(const T& centre, const T& neighbour_sum, int d) {
  return (1 - d * alpha(d)) * centre + alpha(d) * neighbour_sum;
}

template <class T>
T even_boundary_vertex(const T& centre, const T& before, const T& after) {
  return 0.75 * centre + 0.125 * (before + after);
}

template <class T>
T odd_vertex(const T& a, const T& b, const T& left, const T& right) {
  return 0.375 * (a + b) + 0.125 * (left + right);
}

template <class T>
T odd_boundary_vertex(const T& a, const T& b) {
  return 0.5 * (a + b);
}

// S_1: oriented 1-forms.

/// The even mask without the part that all spokes share.
template <class Ring>
auto even_form_near(const Ring& x, int i, double b) {
  return (3.0 / 8 - b / 4) * x.s(i) + 1.0 / 8 * (x.s(i + 1) + x.s(i - 1)) +
         b / 8 * (x.s(i + 2) + x.s(i - 2) + x.r(i - 2) + x.r(i - 1) - x.r(i) - x.r(i + 1));
}

template <class Ring>
auto even_boundary_form(const Ring& x, int i) {
  const int d = x.d();
  if (i == 0) return 3.0 / 8 * x.s(0) - 1.0 / 8 * x.s(d);
  if (d == 2) return 3.0 / 8 * x.s(1);
  if (i == 1) return 1.0 / 32 * (x.s(0) + x.r(0) + 11.0 * x.s(1) + 3.0 * x.s(2) - x.r(2) + x.s(3) - 4.0 * x.s(d));
  return even_form_near(x, i, 1.0 / 4) - 1.0 / 8 * (x.s(0) + x.s(d));
}

template <class Ring>
auto even_form(const Ring& x, int i) {
  if (x.closed()) {
    const auto near = even_form_near(x, i, beta(x.d()));
    return x.corner() ? near : near - alpha(x.d()) * x.spoke_sum();
  }
  const auto open = 2 * i <= x.d() ? even_boundary_form(x, i) : even_boundary_form(Mirror<Ring>{x, 1, -1}, x.d() - i);
  return x.corner() ? open + 1.0 / 8 * (x.s(0) + x.s(x.d())) : open;
}

template <class Ring>
auto first_odd_form(const Ring& x) {
  if (x.d() == 1) return 1.0 / 4 * (x.s(1) - x.s(0) + x.r(0));
  return 1.0 / 32 * (6.0 * x.s(1) - 5.0 * x.s(0) + 7.0 * x.r(0) + x.r(1) + 3.0 * x.s(2));
}

template <class Ring>
auto odd_form(const Ring& x, int i) {
  if (!x.closed() && i == 0) return first_odd_form(x);
  if (!x.closed() && i == x.d() - 1) return first_odd_form(Mirror<Ring>{x, -1, 1});
  return 1.0 / 32 * (3.0 * (x.s(i + 1) + x.s(i + 2) - x.s(i - 1) - x.s(i)) + x.r(i - 1) + 6.0 * x.r(i) + x.r(i + 1));
}

// S_E: unsigned integrated edge quantities, such as curl.

template <class Ring>
auto even_curl_wide(const Ring& x, int i) {
  return 1.0 / 32 * (x.s(i - 2) + x.r(i - 2) - x.s(i - 1) + 6.0 * x.s(i) - x.s(i + 1) + x.r(i + 1) + x.s(i + 2));
}

template <class Ring>
auto even_boundary_curl(const Ring& x, int i) {
  if (i == 0) return 1.0 / 4 * x.s(0);
  if (x.d() == 2) return 1.0 / 32 * (x.r(0) - x.s(0) + 8.0 * x.s(1) + x.r(1) - x.s(2));
  if (i == 1) return 1.0 / 32 * (7.0 * x.s(1) - 2.0 * x.s(0) + x.r(1) + x.r(2) + x.s(3));
  return even_curl_wide(x, i);
}

template <class Ring>
auto even_curl(const Ring& x, int i) {
  if (!x.closed()) return 2 * i <= x.d() ? even_boundary_curl(x, i) : even_boundary_curl(Mirror<Ring>{x}, x.d() - i);
  switch (x.d()) {
    case 3:
      return 1.0 / 48 * (x.r(i - 1) - x.s(i - 1) + 11.0 * x.s(i) + x.r(i) - x.s(i + 1) + x.r(i + 1));
    case 4:
      return 1.0 / 64 *
             (2.0 * (x.s(i - 1) + x.s(i + 1) - x.s(i + 2)) + 10.0 * x.s(i) + x.r(i - 2) + x.r(i - 1) + x.r(i) +
              x.r(i + 1));
    case 5:
      return 1.0 / 32 *
             ((1 - zeta) * (x.s(i - 2) + x.r(i - 2) + x.r(i + 1) + x.s(i + 2)) - x.s(i - 1) - x.s(i + 1) +
              zeta * (x.r(i - 1) + x.r(i)) + (6 + 2 * zeta) * x.s(i));
    case 6:
      return 1.0 / 32 * (x.s(i + 3) + x.r(i - 2) + 5.0 * x.s(i) + x.r(i + 1));
    default:
      return even_curl_wide(x, i);
  }
}

/// The half of a crease at spoke 0. Its curl is the jump between the two sides, each of which is refined by
/// `even_form`. That reads only the sharp spokes, so the jump stays on its line.
template <class Ring>
auto even_crease_jump(const Ring& x) {
  return x.corner() ? 1.0 / 2 * x.s(0) : 3.0 / 8 * x.s(0) + 1.0 / 8 * x.s(x.d());
}

template <class Ring>
auto first_odd_curl(const Ring& x) {
  return x.d() == 1 ? 1.0 / 4 * x.r(0) : 1.0 / 16 * (3.0 * x.r(0) + x.s(2));
}

template <class Ring>
auto odd_curl(const Ring& x, int i) {
  if (!x.closed() && i == 0) return first_odd_curl(x);
  if (!x.closed() && i == x.d() - 1) return first_odd_curl(Mirror<Ring>{x});
  return 1.0 / 16 * (x.s(i - 1) + 2.0 * x.r(i) + x.s(i + 2));
}

// S_F: integrated face quantities (half-box spline).

template <class Ring>
auto corner_face_wide(const Ring& x, int i, double b) {
  return 1.0 / 4 * ((3.0 / 4 - b) * x.f(i) + 1.0 / 8 * (x.f(i + 1) + x.f(i - 1)) + b / 2 * (x.f(i + 2) + x.f(i - 2)));
}

template <class Ring>
auto corner_boundary_face(const Ring& x, int i) {
  if (x.d() == 1) return 1.0 / 4 * x.f(0);
  if (x.d() == 2) return 1.0 / 32 * (7.0 * x.f(0) + x.f(1));
  if (i == 0) return 1.0 / 32 * (6.0 * x.f(0) + x.f(1) + x.f(2));
  if (x.d() == 3) return 1.0 / 32 * (x.f(0) + 6.0 * x.f(1) + x.f(2));
  if (i == 1) return 1.0 / 32 * (x.f(0) + 5.0 * x.f(1) + x.f(2) + x.f(3));
  return corner_face_wide(x, i, 1.0 / 4);
}

template <class Ring>
auto corner_face(const Ring& x, int i) {
  if (x.closed()) return corner_face_wide(x, i, beta(x.d()));
  return 2 * i < x.d() ? corner_boundary_face(x, i) : corner_boundary_face(Mirror<Ring>{x}, x.d() - 1 - i);
}

/// The centre child takes this much from each of its parent's neighbours, and the rest of a quarter from its parent.
constexpr double centre_face_neighbour = 1.0 / 16;

}  // namespace subfield::stencil
