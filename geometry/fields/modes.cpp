#include "subfield/geometry/fields/modes.h"

#include "subfield/geometry/parallel.h"

namespace subfield {

Roots::Roots(int n, int frequency) : powers_(n) {
  constexpr std::array<Complex, 4> quarter_turns{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  for (int k = 0; k < n; ++k) {
    const int steps = k * frequency % n;
    powers_[k] = 4 * steps % n == 0 ? quarter_turns[4 * steps / n] : std::polar(1.0, 2 * pi * steps / n);
  }
}

ModeProjector::ModeProjector(int n, int frequency) {
  const Roots roots(n, frequency);
  const double scale = (2 * frequency % n == 0 ? 1.0 : 2.0) / n;
  for (int k = 0; k < n; ++k) weights_.push_back(scale * roots[k]);
}

Mode field_mode(const TriangleMesh& mesh, const DirectionalField& field, int frequency) {
  const ModeProjector projector(field.n, frequency);
  Mode mode{frequency, Buffer<EdgePair>(mesh.face_count())};
  parallel_for(mesh.face_count(), [&](int f) {
    const auto [u, v] = projector.real_and_imaginary(field, f);
    const Vec3 first = mesh.edge(3 * f);
    const Vec3 second = mesh.edge(3 * f + 1);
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

Buffer<Vec3> vectors_of_modes(const TriangleMesh& mesh, int n, std::span<const Mode> modes) {
  std::vector<Roots> roots;
  for (const Mode& mode : modes) roots.emplace_back(n, mode.frequency);
  Buffer<Vec3> vectors(mesh.faces().size() * n);
  parallel_for(mesh.face_count(), [&](int f) {
    // Along the first edge and across it: unlike the basis dual to the two edges, this loses no digits on a sliver.
    const Vec3 first = mesh.edge(3 * f);
    const Vec3 second = mesh.edge(3 * f + 1);
    const Vec3 inward = first.cross(second).cross(first);
    const double height = inward.dot(second);
    const Vec3 along = first * (height > 0 ? 1 / first.squaredNorm() : 0);
    const Vec3 across = inward * (height > 0 ? 1 / height : 0);
    const double overlap = along.dot(second);
    Vec3* out = &vectors[static_cast<std::size_t>(f) * n];
    for (int k = 0; k < n; ++k) {
      double on_first = 0;
      double on_second = 0;
      for (std::size_t m = 0; m < modes.size(); ++m) {
        on_first += dot(roots[m][k], modes[m].form[f].first);
        on_second += dot(roots[m][k], modes[m].form[f].second);
      }
      out[k] = on_first * along + (on_second - overlap * on_first) * across;
    }
  });
  return vectors;
}

}  // namespace subfield
