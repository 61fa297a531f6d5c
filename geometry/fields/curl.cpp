#include "subfield/geometry/fields/curl.h"

#include <algorithm>

#include "subfield/geometry/fields/degree.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"
#include "subfield/geometry/runtime/vector_units.h"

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

struct CurlTally {
  double largest = 0;
  double size = 0;
  double edges = 0;
};

template <class Degree>
SUBFIELD_WIDE_VECTORS CurlTally tally_faces(const TriangleMesh& mesh, const DirectionalField& field, Degree n,
                                            int begin, int end) {
  CurlTally tally;
  for (int f = begin; f < end; ++f) {
    const std::array<Vec3, 3> edges = mesh.edges(f);
    prefetch_ahead(field.vector(f, 0), n);
    prefetch_corners(mesh, f);
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      if (mesh.levels() == 0) prefetch_neighbour(mesh, 3 * f + c, field.vectors.data(), n);
      if (mesh.twin(3 * f + c) > 3 * f) continue;  // From its later face, both are in the cache.
      tally.largest = std::max(tally.largest, jump_across(mesh, field, n, 3 * f + c, edges[c], tally.size));
      ++tally.edges;
    }
  }
  return tally;
}

}  // namespace

double relative_curl(const TriangleMesh& mesh, const DirectionalField& field) {
  const auto tally_block = [&](int begin, int end) {
    return with_degree(field.n, [&](auto n) { return tally_faces(mesh, field, n, begin, end); });
  };
  CurlTally total;
  for (const CurlTally& part : parallel_results(mesh.face_count(), tally_block)) {
    total = {std::max(total.largest, part.largest), total.size + part.size, total.edges + part.edges};
  }
  if (total.largest == 0) return 0;
  return total.largest / (total.size / (total.edges * field.n));
}

bool is_curl_free(const TriangleMesh& mesh, const DirectionalField& field) {
  constexpr double most_rounding = 1e-6;
  const double curl = relative_curl(mesh, field);
  // A face's vectors lose as many digits as it is longer than wide.
  const auto may_round_so = [&](int f) {
    return curl * triangle_quality(mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2)) <=
           std::numeric_limits<double>::epsilon();
  };
  return curl <= curl_tolerance || (curl <= most_rounding && !parallel_filter(mesh.face_count(), may_round_so).empty());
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

}  // namespace subfield
