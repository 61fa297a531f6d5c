#include "subfield/geometry/fields/matching.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/phase_field.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

Buffer<Vec3> tangent_vectors(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors) {
  constexpr double tangent_enough = 1e-3;  // A file's rounding. No operator sees a normal part, so it may stay.
  require_degree(n);
  if (vectors.size() != mesh.faces().size() * n) {
    throw InputError(fmt::format("the field has {} faces, but the mesh has {}", vectors.size() / n, mesh.face_count()));
  }
  Buffer<Vec3> result(vectors.begin(), vectors.end());
  for (std::size_t i = 0; i < result.size(); ++i) {
    const int f = static_cast<int>(i / n);
    if (!std::isfinite(result[i].squaredNorm())) throw InputError(fmt::format("a vector of face {} is not finite", f));
    const Vec3 normal = mesh.normal(f);
    const double off_plane = result[i].dot(normal);
    if (std::abs(off_plane) > tangent_enough * result[i].norm()) result[i] -= off_plane * normal;
  }
  return result;
}

/// Without a matching yet.
DirectionalField ordered_field(const TriangleMesh& mesh, int n, std::span<const Vec3> raw) {
  Buffer<Vec3> vectors = tangent_vectors(mesh, n, raw);
  std::vector<std::pair<double, Vec3>> around(n);
  for (int f = 0; n > 2 && f < mesh.face_count(); ++f) {
    const FaceFrame frame(mesh, f);
    Vec3* own = &vectors[static_cast<std::size_t>(f) * n];
    for (int k = 0; k < n; ++k) {
      const double angle = std::arg(frame.flatten(own[k]) * std::conj(frame.flatten(own[0])));
      around[k] = {angle < 0 ? angle + 2 * pi : angle, own[k]};
    }
    std::stable_sort(around.begin() + 1, around.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    for (int k = 0; k < n; ++k) own[k] = around[k].second;
  }
  return {.n = n, .vectors = std::move(vectors), .matching = {}};
}

bool mostly_clockwise(const TriangleMesh& mesh, const DirectionalField& field) {
  int balance = 0;
  for (int f = 0; field.n > 2 && f < mesh.face_count(); ++f) {
    Vec3 swept = Vec3::Zero();
    for (int k = 0; k < field.n; ++k) swept += field.vector(f, k).cross(field.vector(f, (k + 1) % field.n));
    balance += swept.dot(mesh.area_vector(f)) < 0 ? 1 : -1;
  }
  return balance > 0;
}

std::vector<Singularity> defined_singularities(const Topology& mesh, const DirectionalField& field,
                                               const PhaseField& phases) {
  const std::vector<int> undefined = vertices_without_index(mesh, field);
  std::vector<Singularity> singularities = phases.singularities();
  std::erase_if(singularities, [&](const Singularity& singularity) {
    return std::binary_search(undefined.begin(), undefined.end(), singularity.vertex);
  });
  return singularities;
}

}  // namespace

std::vector<int> vertices_without_index(const Topology& mesh, const DirectionalField& field) {
  const auto vanishes = [&](int f) {
    const Vec3* own = &field.vector(f, 0);
    return std::all_of(own, own + field.n, [](const Vec3& vector) { return vector.isZero(0); });
  };
  std::vector<int> vertices = vertices_of(mesh, parallel_filter(mesh.face_count(), vanishes));
  std::erase_if(vertices, [&](int v) { return mesh.on_boundary(v); });
  return vertices;
}

std::vector<Singularity> find_singularities(const TriangleMesh& mesh, const DirectionalField& field) {
  return defined_singularities(mesh, field, PhaseField(mesh, field));
}

DirectionalField principal_matching(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors) {
  DirectionalField field = ordered_field(mesh, n, vectors);
  const PhaseField phases(mesh, field);
  field.matching = phases.matching();
  field.singularities = defined_singularities(mesh, field, phases);
  return field;
}

DirectionalField curl_matching(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors) {
  constexpr double tie = 1e-20;  // The principal matching wins ties.
  DirectionalField field = principal_matching(mesh, n, vectors);
  Buffer<int> matching(field.matching.begin(), field.matching.end());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int t = mesh.twin(h);
    if (t < h) continue;
    const Vec3 edge = mesh.edge(h).normalized();
    const auto curl = [&](int m) {
      double sum = 0;
      for (int k = 0; k < n; ++k) {
        sum += std::pow((field.vector(face_of(h), k) - field.vector(face_of(t), (k + m) % n)).dot(edge), 2);
      }
      return sum;
    };
    double least = curl(matching[h]) - tie * field.vector(face_of(h), 0).squaredNorm();
    for (int m = 0; m < n; ++m) {
      if (curl(m) >= least) continue;
      least = curl(m);
      matching[h] = m;
    }
    matching[t] = modulo(-matching[h], n);
  }
  field.matching = std::move(matching);
  field.singularities = find_singularities(mesh, field);
  return field;
}

DirectionalField given_matching(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors, Buffer<int> matching) {
  DirectionalField field{.n = n, .vectors = tangent_vectors(mesh, n, vectors), .matching = {}};
  const bool reverse = mostly_clockwise(mesh, field);
  if (reverse) {
    Buffer<Vec3> reversed(field.vectors.begin(), field.vectors.end());
    for (auto own = reversed.begin(); own != reversed.end(); own += n) std::reverse(own + 1, own + n);
    field.vectors = std::move(reversed);
  }
  for (int& m : matching) m = modulo(reverse ? -m : m, n);
  field.matching = std::move(matching);
  require_field_fits(mesh, field);
  field.singularities = find_singularities(mesh, field);
  return field;
}

}  // namespace subfield
