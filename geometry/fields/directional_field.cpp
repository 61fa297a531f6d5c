#include "subfield/geometry/fields/directional_field.h"

#include <algorithm>

#include <fmt/core.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/degree.h"
#include "subfield/geometry/limits.h"
#include "subfield/geometry/parallel.h"
#include "subfield/geometry/prefetch.h"

namespace subfield {
namespace {

/// The largest jump of the vectors' products with `edge`, which runs along `h`; 0 on the boundary. Adds the products'
/// sizes to `size`. `n` is the field's, and may be a constant.
template <class Degree>
double jump_across(const TriangleMesh& mesh, const DirectionalField& field, Degree n, int h, const Vec3& edge,
                   double& size) {
  const Vec3* own = &field.vector(face_of(h), 0);
  const Vec3* other = &field.vector(face_of(mesh.twin(h) < 0 ? h : mesh.twin(h)), 0);
  const int shift = field.matching[h];
  double jump = 0;
  double sum = 0;
  for (int k = 0; k < n; ++k) {
    const double along = own[k].dot(edge);
    jump = std::max(jump, std::abs(along - other[k + shift < n ? k + shift : k + shift - n].dot(edge)));
    sum += std::abs(along);
  }
  size += sum;
  return jump;
}

/// The angle between the lock's image in the plane and the nearest vector's axis.
double isoline_miss(const DirectionalField& field, const Lock& lock) {
  Complex image = 0;
  for (int k = 0; k < field.n; ++k)
    image += std::polar(1.0, 2 * pi * k / field.n) * field.vector(lock.face, k).dot(lock.direction);
  return std::abs(std::remainder(std::arg(image), (field.n % 2 == 0 ? 2 : 1) * pi / field.n));
}

}  // namespace

void require_degree(int n) {
  if (n < 1 || n > max_degree) throw InputError(fmt::format("N is {}; it must be from 1 to {}", n, max_degree));
}

void require_field_fits(const Topology& mesh, const DirectionalField& field) {
  require_degree(field.n);
  if (field.vectors.size() != mesh.faces().size() * field.n || field.matching.size() != mesh.twins().size()) {
    throw InputError(fmt::format("the field has vectors on {} faces and a matching on {}, but the mesh has {} faces",
                                 field.vectors.size() / field.n, field.matching.size() / 3, mesh.face_count()));
  }
  const std::vector<int> bad = parallel_filter(mesh.halfedge_count(), [&](int h) {
    const int m = field.matching[h];
    if (m == 0) return false;  // If the twin disagrees, it is found from the twin's side.
    return m < 0 || m >= field.n || mesh.twin(h) < 0 || field.matching[mesh.twin(h)] != field.n - m;
  });
  if (!bad.empty()) {
    throw InputError(fmt::format("the matching on halfedge {} of face {} is not the inverse of its neighbour's",
                                 bad[0] % 3, face_of(bad[0])));
  }
  for (const Singularity& singularity : field.singularities) {
    if (singularity.vertex < 0 || singularity.vertex >= mesh.vertex_count()) {
      throw InputError(
          fmt::format("a singularity is at vertex {}, but the mesh has {}", singularity.vertex, mesh.vertex_count()));
    }
  }
  for (const Lock& lock : field.locks) {
    if (lock.face < 0 || lock.face >= mesh.face_count()) {
      throw InputError(fmt::format("a lock is on face {}, but the mesh has {}", lock.face, mesh.face_count()));
    }
  }
}

int holonomy(const Topology& mesh, std::span<const int> matching, int n, int v) {
  if (mesh.on_boundary(v)) return 0;
  int sum = 0;
  mesh.for_each_outgoing(v, [&](int h) { sum += matching[prev(h)]; });
  return sum % n;
}

std::vector<int> numerators(const Topology& mesh, std::span<const Singularity> singularities) {
  std::vector<int> result(mesh.vertex_count(), 0);
  for (const Singularity& singularity : singularities) result[singularity.vertex] += singularity.numerator;
  return result;
}

double relative_curl(const TriangleMesh& mesh, const DirectionalField& field) {
  struct Tally {
    double largest, size, edges;
  };
  Tally total{};
  const auto tallies = with_degree(field.n, [&](auto n) {
    return parallel_partials<Tally>(mesh.face_count(), [&](int f, Tally& tally) {
      const std::array<Vec3, 3> edges = mesh.edges(f);
      prefetch_ahead(field.vector(f, 0), n);
      for (int c = 0; c < 3; ++c) {
        if (mesh.twin(3 * f + c) > 3 * f) continue;  // From its later face, both are in the cache.
        tally.largest = std::max(tally.largest, jump_across(mesh, field, n, 3 * f + c, edges[c], tally.size));
        ++tally.edges;
      }
    });
  });
  for (const Tally& part : tallies) {
    total = {std::max(total.largest, part.largest), total.size + part.size, total.edges + part.edges};
  }
  if (total.largest == 0) return 0;
  return total.largest / (total.size / (total.edges * field.n));
}

double largest_jump(const TriangleMesh& mesh, const DirectionalField& field) {
  double largest = 0;
  double size = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) > h)
      largest = std::max(largest, jump_across(mesh, field, field.n, h, mesh.edge(h).normalized(), size));
  }
  return largest;
}

NearestVector nearest_vector(const DirectionalField& field, const Lock& lock) {
  NearestVector nearest;
  for (int k = 0; k < field.n; ++k) {
    const Vec3& v = field.vector(lock.face, k);
    const double along = v.dot(lock.direction);
    const double angle =
        std::atan2(v.cross(lock.direction).norm(), lock.kind == Lock::Kind::vector ? along : std::abs(along));
    if (angle < nearest.angle) nearest = {k, angle};
  }
  return nearest;
}

double lock_error(const DirectionalField& field) {
  double worst = 0;
  for (const Lock& lock : field.locks) {
    worst = std::max(worst,
                     lock.kind == Lock::Kind::isoline ? isoline_miss(field, lock) : nearest_vector(field, lock).angle);
  }
  return worst;
}

}  // namespace subfield
