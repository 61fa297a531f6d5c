#include "subfield/geometry/cages/cage_fit.h"

#include <algorithm>

#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/remeshing/samples.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

/// The level that stands in for the limit. It has come fifteen sixteenths of the way.
constexpr int fitted_level = 2;

/// How far the input lies from one point of the subdivided surface.
struct Gap {
  int cage_face = 0;
  /// The point's place in that face. All are zero if it has no counterpart.
  Vec3 weights = Vec3::Zero();
  Vec3 to_input = Vec3::Zero();
};

/// Those of the nearest point in the face.
Vec3 barycentric(const TriangleMesh& mesh, int f, const Vec3& point) {
  Vec3 weights;
  for (int c = 0; c < 3; ++c) {
    const int opposite = next(3 * f + c);
    weights[c] = std::max(0.0, mesh.edge(opposite).cross(point - mesh.corner(opposite)).dot(mesh.area_vector(f)));
  }
  return weights / weights.sum();
}

/// Even samples of the input, and its points at the cage's vertices. Those mark the tips, which the others miss.
Samples input_samples(const InputSurface& input, const TriangleMesh& cage) {
  constexpr int samples_per_face = 3;
  Samples samples = input.even_samples(samples_per_face * cage.face_count());
  for (const NearestPoint::Hit& hit : nearest_points(input.nearest(), vertex_samples(cage)))
    samples.add(hit.point, hit.face);
  return samples;
}

/// Iterated closest points in both directions. Each round moves a vertex by the mean of the gaps around it.
class VertexFit {
 public:
  VertexFit(const DrapedMesh& draped, const TriangleMesh& start, const FitOptions& options)
      : input_(draped.input()),
        start_(start),
        on_input_(input_samples(input_, start)),
        origins_(start_.face_count()),
        vertex_origins_(start_.vertex_count(), -1),
        normals_(start_.vertex_count(), Vec3::Zero()),
        limits_(start_.vertex_count(), 0.0),
        offsets_(start_.vertex_count(), Vec3::Zero()) {
    for (int f = 0; f < start_.face_count(); ++f) origins_[f] = draped.mesh().origin(f);
    for (int v = 0; v < start_.vertex_count(); ++v) {
      const bool is_plain_boundary = start_.kind(v) == VertexKind::crease && start_.on_boundary(v);
      if (start_.kind(v) == VertexKind::smooth || (is_plain_boundary && options.moves_boundary))
        choose_freedom(v, options.most_offset);
    }
  }

  TriangleMesh cage() const {
    Buffer<Vec3> positions(start_.vertex_count());
    for (int v = 0; v < start_.vertex_count(); ++v) positions[v] = start_.position(v) + offsets_[v];
    return {start_, std::move(positions)};
  }

  void run_round() {
    // Subdivision smooths a move, and so does taking the mean. A longer step makes up for part of that.
    constexpr double step = 1.1;
    const TriangleMesh surface = subdivide(cage(), {.levels = fitted_level});
    std::vector<Vec3> sums(start_.vertex_count(), Vec3::Zero());
    std::vector<double> weights(start_.vertex_count(), 0.0);
    std::array<std::vector<Gap>, 2> both_ways;
    run_beside([&] { both_ways[0] = gaps_from_surface(surface); }, [&] { update_hits(surface); });
    both_ways[1] = gaps_from_input();
    for (const std::vector<Gap>& gaps : both_ways) {
      for (const Gap& gap : gaps) {
        for (int c = 0; c < 3; ++c) {
          const int v = start_.faces()[gap.cage_face][c];
          // A gap near a vertex says more about that vertex than about its neighbours. A wide one counts more, as
          // the largest distance matters most, and a tip has few samples.
          const double weight = gap.weights[c] * gap.weights[c] * gap.to_input.norm();
          sums[v] += weight * gap.to_input;
          weights[v] += weight;
        }
      }
    }
    for (int v = 0; v < start_.vertex_count(); ++v) {
      if (weights[v] > 0) offsets_[v] += step * sums[v] / weights[v];
      if (offsets_[v].norm() > limits_[v]) offsets_[v] *= limits_[v] / offsets_[v].norm();
    }
    is_first_round_ = false;
  }

 private:
  void choose_freedom(int v, double most_offset) {
    // Of the mean distance to the rim of its faces, and of its shortest edge, which on a sheet is the thickness.
    constexpr double most_share = 0.6;
    double shortest = std::numeric_limits<double>::infinity();
    double twice_area = 0;
    double rim = 0;
    start_.for_each_outgoing(v, [&](int h) {
      normals_[v] += start_.area_vector(face_of(h));
      twice_area += start_.area_vector(face_of(h)).norm();
      shortest = std::min(shortest, start_.edge(h).norm());
      rim += start_.edge(next(h)).norm();
    });
    normals_[v].normalize();
    limits_[v] = std::min({most_offset, most_share * twice_area / rim, most_share * shortest});
  }

  NearestPoint::Hit project(const Vec3& point, const Vec3& normal, int origin) const {
    return is_first_round_ ? input_.project(point, normal, origin) : input_.project_again(point, normal, origin);
  }

  /// From where each vertex of the cage goes, and from the middle of each face.
  std::vector<Gap> gaps_from_surface(const TriangleMesh& surface) {
    std::vector<Gap> gaps(start_.vertex_count() + start_.face_count());
    parallel_blocks(start_.face_count(), default_block / 16, [&](int begin, int end) {
      for (int f = begin; f < end; ++f) {
        const Vec3 normal = start_.area_vector(f);
        const Vec3 middle = surface.barycentre(central_descendant(f, fitted_level));
        const NearestPoint::Hit hit = project(middle, normal, origins_[f]);
        origins_[f] = hit.face;
        gaps[start_.vertex_count() + f] = {f, Vec3::Constant(1.0 / 3), hit.point - middle};
        for (int h = 3 * f; h < 3 * f + 3; ++h) {
          const int v = start_.tail(h);
          if (start_.outgoing(v) != h) continue;
          const Vec3& point = surface.position(v);
          const NearestPoint::Hit foot = project(point, normals_[v], is_first_round_ ? hit.face : vertex_origins_[v]);
          vertex_origins_[v] = foot.face;
          gaps[v] = {f, Vec3::Unit(h % 3), foot.point - point};
        }
      }
    });
    return gaps;
  }

  void update_hits(const TriangleMesh& surface) {
    if (is_first_round_) {
      hits_ = nearest_points(NearestPoint(surface), on_input_);
      return;
    }
    parallel_for(on_input_.count(),
                 [&](int i) { hits_[i] = NearestPoint::follow(surface, hits_[i].face, on_input_.points[i]); });
  }

  /// These draw the surface into what sticks out of it.
  std::vector<Gap> gaps_from_input() const {
    std::vector<Gap> gaps(hits_.size());
    parallel_for(on_input_.count(), [&](int i) {
      const int f = hits_[i].face >> (2 * fitted_level);
      const bool same_side = input_.patch(on_input_.faces[i]) == input_.patch(origins_[f]) &&
                             input_.mesh().area_vector(on_input_.faces[i]).dot(start_.area_vector(f)) > 0;
      if (same_side) gaps[i] = {f, barycentric(start_, f, hits_[i].point), on_input_.points[i] - hits_[i].point};
    });
    return gaps;
  }

  const InputSurface& input_;
  TriangleMesh start_;
  Samples on_input_;
  /// Their nearest points on the surface of the last round.
  std::vector<NearestPoint::Hit> hits_;
  /// Per face, the input's face near it; and per vertex, from the first round on.
  std::vector<int> origins_;
  std::vector<int> vertex_origins_;
  /// Per vertex: its normal, how far it may move, and how it has.
  std::vector<Vec3> normals_;
  std::vector<double> limits_;
  std::vector<Vec3> offsets_;
  /// Vertices move mostly along their normals, so only the first round searches for the closest points.
  bool is_first_round_ = true;
};

}  // namespace

TriangleMesh fit_vertices(const DrapedMesh& draped, const FitOptions& options) {
  constexpr int rounds = 4;
  VertexFit fit(draped, draped.to_mesh(), options);
  for (int round = 0; round < rounds; ++round) fit.run_round();
  return fit.cage();
}

}  // namespace subfield
