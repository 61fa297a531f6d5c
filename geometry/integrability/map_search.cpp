#include "subfield/geometry/integrability/map_search.h"

#include <algorithm>

#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/integrability/singularity_repair.h"
#include "subfield/geometry/integrability/untangle.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/validity.h"

namespace subfield {
namespace {

/// The vertices within `rings` edges of a defect.
std::vector<int> neighbourhood(const Topology& mesh, const MapDefects& defects, int rings) {
  std::vector<int> near = vertices_of(mesh, defects.flipped_faces);
  near.insert(near.end(), defects.wrong_cones.begin(), defects.wrong_cones.end());
  for (int ring = 0; ring < rings; ++ring) near = vertices_of(mesh, faces_around(mesh, near));
  return near;
}

/// What one attempt hands to the next: the edited field, and the weights and targets of the faces.
class MapSearch {
 public:
  MapSearch(const TriangleMesh& mesh, const DirectionalField& field)
      : mesh_(mesh),
        input_(field),
        original_(mesh, field),
        phases_(original_),
        field_(field),
        weights_(relative_areas(mesh)),
        rounding_(mesh.face_count(), 0.0) {
    if (split_impossible_cones(phases_)) follow_phases();
    field_.locks = affordable_locks(mesh, field_);
  }

  const DirectionalField& field() const { return field_; }

  Untangled attempt(const Pace& pace) const {
    return untangle(ClosedForms(mesh_, field_.matching, field_.n, 1), target(), weights_, emphasis(),
                    lock_constraints(mesh_, field_), pace);
  }

  void set_locks(std::vector<Lock> locks) { field_.locks = std::move(locks); }

  void give_way(const MapDefects& defects, int failures) {
    const std::vector<int> near = neighbourhood(mesh_, defects, (failures - 1) / 2);
    const std::vector<int> faces = faces_around(mesh_, near);
    for (const int f : faces) {
      weights_[f] = 4 * std::max(weights_[f], 1.0);
      rounding_[f] = std::min(1.0, rounding_[f] + 0.25);
    }
    const auto touched = [&](const Lock& lock) { return std::binary_search(faces.begin(), faces.end(), lock.face); };
    for (Lock& lock : field_.locks)
      lock.kind = touched(lock) && lock.kind == Lock::Kind::edge ? Lock::Kind::isoline : lock.kind;
    if (failures <= 2) return;
    const auto released = [&](const Lock& lock) {
      return touched(lock) && (lock.kind != Lock::Kind::vector || failures > 5);
    };
    if (std::erase_if(field_.locks, released) > 0 && failures <= 4) return;
    cancel_or_move_singularities(phases_, near, 1 << (failures / 2));
    follow_phases();
  }

 private:
  /// Spreads the edits of the singularities, and turns the input's vectors along.
  void follow_phases() {
    std::vector<double> stiffness(mesh_.face_count(), 1e-2 / mesh_.face_count());
    for (const Lock& lock : field_.locks) stiffness[lock.face] = std::numeric_limits<double>::infinity();
    phases_.relax(original_.turns(), stiffness);
    Buffer<Vec3> vectors(input_.vectors.size());
    for (std::size_t i = 0; i < vectors.size(); ++i) {
      const int f = static_cast<int>(i / input_.n);
      vectors[i] = Eigen::AngleAxisd(phases_.angles()[f] - original_.angles()[f], mesh_.normal(f)) * input_.vectors[i];
    }
    field_ = {input_.n, std::move(vectors), phases_.matching(), phases_.singularities(), field_.locks};
  }

  /// Near a cone of negative index, a plain projection is taken over by a mode that winds a whole turn less, and
  /// untangling would keep that wrong angle sum. A weight that grows faster than 1 / distance makes that mode die out.
  std::vector<double> emphasis() const {
    constexpr double exponent = 1.25;
    std::vector<double> factors(mesh_.face_count(), 0.0);
    std::vector<int> front;
    for (const Singularity& singularity : field_.singularities) {
      if (singularity.numerator < 0) front.push_back(singularity.vertex);
    }
    // In edges: about half way to the next such cone.
    const double reach =
        std::max(4.0, 0.5 * std::sqrt(mesh_.vertex_count() / (1.0 + static_cast<double>(front.size()))));
    for (int ring = 0; ring + 0.5 < reach; ++ring) {
      std::vector<int> faces = faces_around(mesh_, front);
      std::erase_if(faces, [&](int f) { return factors[f] > 0; });
      for (const int f : faces) factors[f] = std::pow(reach / (ring + 0.5), exponent);
      front = vertices_of(mesh_, faces);
    }
    std::replace(factors.begin(), factors.end(), 0.0, 1.0);
    return factors;
  }

  /// Each face's image under the field, made a sound triangle where it is not one.
  Buffer<EdgePair> target() const {
    constexpr double most_anisotropy = 0.9;
    constexpr double least_scale = 1e-2;
    Buffer<EdgePair> triangles = field_mode(mesh_, field_, 1).form;
    double size = 0;
    for (const Vec3& vector : field_.vectors) size += vector.norm() / static_cast<double>(field_.vectors.size());
    if (size == 0) size = 1;
    for (int f = 0; f < mesh_.face_count(); ++f) {
      const EdgePair flat = FaceFrame(mesh_, f).edges;
      Jacobian j = Jacobian::between(flat, triangles[f]);
      if (std::abs(j.a) < least_scale * size) j = {std::polar(least_scale * size, -phases_.angles()[f]), 0};
      if (std::abs(j.b) > most_anisotropy * std::abs(j.a)) j.b *= most_anisotropy * std::abs(j.a) / std::abs(j.b);
      triangles[f] = rounded(j(flat), rounding_[f]);
    }
    return triangles;
  }

  /// The triangle moved by `share` of the way to the nearest equilateral one.
  static EdgePair rounded(const EdgePair& triangle, double share) {
    if (share == 0) return triangle;
    const EdgePair equilateral{1, std::polar(1.0, 2 * pi / 3)};
    Jacobian shape = Jacobian::between(equilateral, triangle);
    shape.b *= 1 - share;
    return shape(equilateral);
  }

  const TriangleMesh& mesh_;
  const DirectionalField& input_;
  PhaseField original_;
  PhaseField phases_;
  DirectionalField field_;
  std::vector<double> weights_;
  /// Per face, how far its target has been moved toward an equilateral triangle.
  std::vector<double> rounding_;
};

/// The singularities that a map without flipped faces really has.
std::vector<Singularity> cones_of(const Topology& mesh, std::span<const EdgePair> map, int n) {
  std::vector<Singularity> cones;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    const int numerator = n - static_cast<int>(std::lround(n * angle_sum(mesh, map, v) / (2 * pi)));
    if (numerator != 0 && !mesh.on_boundary(v)) cones.push_back({v, numerator});
  }
  return cones;
}

}  // namespace

FoundMap search_valid_map(const TriangleMesh& mesh, const DirectionalField& input, int max_steps,
                          CurlRemovalReport& report) {
  constexpr int max_failures = 12;
  constexpr int hasty_failures = 4;
  constexpr int failures_before_accepting_cones = 6;
  constexpr int max_easings = 6;
  MapSearch search(mesh, input);
  DirectionalField best;
  Buffer<EdgePair> best_map;
  std::tuple<std::size_t, std::size_t, bool> fewest{SIZE_MAX, SIZE_MAX, true};
  const auto unflipped = [&] { return std::get<0>(fewest) == 0; };
  for (int failures = 0, easings = 0;;) {
    ++report.attempts;
    Untangled result = search.attempt({max_steps, failures < hasty_failures ? 0.5 : 0.15});
    const MapDefects defects = find_defects(mesh, result.map, input.n, search.field().singularities);
    // The barrier keeps a face from collapsing even where that is the only way to meet its locks.
    const auto eased = defects.flipped_faces.empty() ? eased_locks(mesh, search.field(), result.map) : std::nullopt;
    const std::tuple count{defects.flipped_faces.size(), defects.wrong_cones.size(), eased.has_value()};
    if (count < fewest || (eased && count == fewest)) {
      fewest = count;
      best = search.field();
      best_map = std::move(result.map);
      report.energies = std::move(result.energies);
    }
    if (eased && ++easings <= max_easings) {
      search.set_locks(*eased);
      continue;
    }
    if (defects.none() || ++failures >= (unflipped() ? failures_before_accepting_cones : max_failures)) break;
    search.give_way(defects, failures);
  }
  // Without a flip the map is valid for the cones that it has, which differ from the field's by whole turns.
  if (unflipped()) best.singularities = cones_of(mesh, best_map, input.n);
  return {std::move(best), std::move(best_map)};
}

}  // namespace subfield
