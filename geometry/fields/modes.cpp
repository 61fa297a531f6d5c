#include "subfield/geometry/fields/modes.h"

#include <algorithm>

#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"
#include "subfield/geometry/runtime/vector_units.h"

namespace subfield {
namespace {

/// The usual case, in which half of the roots' parts are 0.
bool is_map_of_cross(int n, int frequency) { return n == 4 && frequency == 1; }

/// The vectors in face `f` whose products with its edges are the real and the imaginary part of `form`.
std::pair<Vec3, Vec3> gradients_of(const TriangleMesh& mesh, int f, const EdgePair& form) {
  // Along the first edge and across it: unlike the basis dual to the two edges, this loses no digits on a sliver.
  const auto [first, second, third] = mesh.edges(f);
  const Vec3 inward = first.cross(second).cross(first);
  const double height = inward.dot(second);
  const Vec3 along = first * (height > 0 ? 1 / first.squaredNorm() : 0);
  const Vec3 across = inward * (height > 0 ? 1 / height : 0);
  const Complex rest = form.second - along.dot(second) * form.first;
  return {form.first.real() * along + rest.real() * across, form.first.imag() * along + rest.imag() * across};
}

}  // namespace

Roots::Roots(int n, int frequency) : powers_(n) {
  constexpr std::array<Complex, 4> quarter_turns{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  for (int k = 0; k < n; ++k) {
    const int steps = k * frequency % n;
    powers_[k] = 4 * steps % n == 0 ? quarter_turns[4 * steps / n] : std::polar(1.0, 2 * pi * steps / n);
  }
}

ModeProjector::ModeProjector(int n, int frequency) : is_map_of_cross_(is_map_of_cross(n, frequency)) {
  const Roots roots(n, frequency);
  const double scale = (2 * frequency % n == 0 ? 1.0 : 2.0) / n;
  for (int k = 0; k < n; ++k) weights_.push_back(scale * roots[k]);
}

Mode field_mode(const TriangleMesh& mesh, const DirectionalField& field, int frequency) {
  const ModeProjector projector(field.n, frequency);
  Mode mode{frequency, Buffer<EdgePair>(mesh.face_count())};
  parallel_wide_for(mesh.face_count(), [&](int f) {
    prefetch_ahead(field.vector(f, 0), field.n);
    prefetch_corners(mesh, f);
    const auto [u, v] = projector.real_and_imaginary(field, f);
    const auto [first, second, third] = mesh.edges(f);
    mode.form[f] = {{u.dot(first), v.dot(first)}, {u.dot(second), v.dot(second)}};
  });
  return mode;
}

std::vector<Mode> field_modes(const TriangleMesh& mesh, const DirectionalField& field) {
  constexpr double rounding = 1e-14;
  std::vector<Mode> modes;
  for (int frequency = 0; 2 * frequency <= field.n; ++frequency) {
    const ModeProjector projector(field.n, frequency);
    for (int f = 0; f < mesh.face_count(); ++f) {
      double size = 0;
      for (int k = 0; k < field.n; ++k) size += field.vector(f, k).squaredNorm() / field.n;
      const auto [u, v] = projector.real_and_imaginary(field, f);
      if (u.squaredNorm() + v.squaredNorm() <= rounding * rounding * size) continue;
      modes.push_back(field_mode(mesh, field, frequency));
      break;
    }
  }
  return modes;
}

ModeCurl mode_curl(const Topology& mesh, std::span<const int> matching, int n, const Mode& mode) {
  const Roots roots(n, mode.frequency);
  const auto add_face = [&](int f, ModeCurl& squares) {
    const EdgePair own = mode.form[f];
    prefetch_ahead(mode.form[f]);
    squares.size += std::norm(own.first);
    for (int c = 0; c < 3; ++c) {
      if (mesh.levels() == 0) prefetch_neighbour(mesh, 3 * f + c, mode.form.data());
      const int t = mesh.twin(3 * f + c);
      if (t < 0 || t > 3 * f) continue;
      squares.largest =
          std::max(squares.largest, std::norm(roots[matching[3 * f + c]] * own[c] + mode.form[face_of(t)][t % 3]));
    }
  };
  ModeCurl squares;
  for (const ModeCurl& part : parallel_partials<ModeCurl>(mesh.face_count(), add_face)) {
    squares = {std::max(squares.largest, part.largest), squares.size + part.size};
  }
  return {std::sqrt(squares.largest), std::sqrt(squares.size / mesh.face_count())};
}

double largest_curl(const Topology& mesh, std::span<const int> matching, int n, std::span<const Mode> modes) {
  double largest = 0;
  for (const Mode& mode : modes) largest = std::max(largest, mode_curl(mesh, matching, n, mode).largest);
  return largest;
}

Buffer<Vec3> vectors_of_modes(const TriangleMesh& mesh, int n, std::span<const Mode> modes) {
  Buffer<Vec3> vectors(mesh.faces().size() * n);
  if (modes.empty()) std::fill(vectors.begin(), vectors.end(), Vec3::Zero());
  for (const Mode& mode : modes) {
    const Roots roots(n, mode.frequency);
    const bool is_first = &mode == modes.data();
    const bool is_cross = is_map_of_cross(n, mode.frequency);
    parallel_wide_for(mesh.face_count(), [&](int f) {
      prefetch_corners(mesh, f);
      const auto [u, v] = gradients_of(mesh, f, mode.form[f]);
      Vec3* out = &vectors[static_cast<std::size_t>(f) * n];
      if (is_first && is_cross) {
        std::ranges::copy(std::array<Vec3, 4>{u, v, -u, -v}, out);
        return;
      }
      for (int k = 0; k < n; ++k) {
        const Vec3 part = roots[k].real() * u + roots[k].imag() * v;
        out[k] = is_first ? part : Vec3(out[k] + part);
      }
    });
  }
  return vectors;
}

}  // namespace subfield
