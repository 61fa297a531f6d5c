#include "subfield/geometry/unwrapping/candidate.h"

#include <algorithm>

#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/integrability/polishing.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

void measure_map(Candidate& candidate, std::span<const EdgePair> map) {
  candidate.distortion = mean_distortion(candidate.mesh, map);
  candidate.worst_distortion = 1;
  for (int f = 0; f < candidate.mesh.face_count(); ++f) {
    const double distortion = Jacobian::between(FaceFrame(candidate.mesh, f).edges, map[f]).distortion();
    candidate.worst_distortion = std::max(candidate.worst_distortion, distortion);
  }
}

/// By area. But a tiny face that is strained already gets more: between two cones, no later step could mend it.
std::vector<double> polishing_weights(const TriangleMesh& mesh, std::span<const EdgePair> map) {
  constexpr double strained = 3;
  constexpr double least_weight_if_strained = 0.2;
  std::vector<double> weights = relative_areas(mesh);
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (Jacobian::between(FaceFrame(mesh, f).edges, map[f]).distortion() > strained)
      weights[f] = std::max(weights[f], least_weight_if_strained);
  }
  return weights;
}

void set_map(Candidate& candidate, Buffer<EdgePair> map) {
  measure_map(candidate, map);
  candidate.field.vectors = vectors_of_modes(candidate.mesh, candidate.field.n, std::array{Mode{1, std::move(map)}});
}

struct Tilt {
  /// By which the image of the face's level line would have to turn.
  double angle;
  /// The squared sine of its slope.
  double steepness;
};

Tilt tilt_of_face(const Candidate& candidate, const EdgePair& image, int f, const Vec3& up) {
  const FaceFrame frame(candidate.mesh, f);
  const Complex level_line = frame.flatten(up.cross(candidate.mesh.normal(f)));
  const double angle = std::arg(Jacobian::between(frame.edges, image)(level_line));
  return {-std::remainder(angle, 2 * pi / candidate.field.n), std::norm(level_line)};
}

}  // namespace

double tilt_of(const Candidate& candidate, const Vec3& up) {
  const Buffer<EdgePair> map = field_mode(candidate.mesh, candidate.field, 1).form;
  const auto of_face = [&](int f) {
    const auto [angle, steepness] = tilt_of_face(candidate, map[f], f, up);
    return candidate.mesh.area(f) * steepness * std::abs(angle);
  };
  return parallel_sum(candidate.mesh.face_count(), of_face) / total_area(candidate.mesh);
}

void level(Candidate& candidate, const Vec3& up) {
  constexpr int rounds = 4;
  constexpr double closeness = 3;
  constexpr DescentLimits limits{.most_steps = 3, .negligible_decrease = 1e-3};
  const TriangleMesh& mesh = candidate.mesh;
  const DirectionalField& field = candidate.field;
  for (int round = 0; round < rounds && candidate.report.valid; ++round) {
    ClosedForms changes(mesh, field.matching, field.n, 1);
    changes.offset = field_mode(mesh, field, 1).form;
    Buffer<EdgePair> targets = flat_triangles(mesh);
    for (int f = 0; f < mesh.face_count(); ++f) {
      const auto [angle, steepness] = tilt_of_face(candidate, changes.offset[f], f, up);
      const Complex turn = Jacobian::between(targets[f], changes.offset[f]).a;
      // The size may change freely, but is drawn a little toward that of the surface.
      targets[f] = Jacobian{std::polar(std::pow(std::abs(turn), 0.8), std::arg(turn) + std::sqrt(steepness) * angle),
                            0}(targets[f]);
    }
    std::vector<double> weights = polishing_weights(mesh, changes.offset);
    set_map(candidate, polish(std::move(changes), std::move(targets), std::move(weights), lock_constraints(mesh, field),
                              limits, closeness));
  }
}

Candidate measured(const TriangleMesh& mesh, const DirectionalField& field) {
  Candidate candidate{mesh, field, {}};
  candidate.report.valid = true;
  measure_map(candidate, field_mode(mesh, field, 1).form);
  return candidate;
}

Candidate make_candidate(const TriangleMesh& mesh, const DirectionalField& design, const CurlRemovalOptions& options) {
  Candidate candidate{mesh, {}, {}};
  candidate.field = remove_curl(mesh, design, options, &candidate.report);
  measure_map(candidate, field_mode(mesh, candidate.field, 1).form);
  return candidate;
}

void polish(Candidate& candidate) {
  constexpr DescentLimits limits{.most_steps = 30, .negligible_decrease = 1e-3};
  if (!candidate.report.valid) return;
  const TriangleMesh& mesh = candidate.mesh;
  const DirectionalField& field = candidate.field;
  ClosedForms changes(mesh, field.matching, field.n, 1);
  changes.offset = field_mode(mesh, field, 1).form;
  std::vector<double> weights = polishing_weights(mesh, changes.offset);
  Buffer<EdgePair> map =
      polish(std::move(changes), flat_triangles(mesh), std::move(weights), lock_constraints(mesh, field), limits);
  // The energy minds areas too, so on a few meshes its least value has the greater distortion of angles.
  if (mean_distortion(mesh, map) < candidate.distortion) set_map(candidate, std::move(map));
}

void turn_toward_lines(Candidate& candidate, const TriangleMesh& lined) {
  const double families = 2 * pi / angle_between_isolines(candidate.field.n);
  const Components components(lined);
  Buffer<EdgePair> map = field_mode(candidate.mesh, candidate.field, 1).form;
  std::vector<Complex> powers(components.count(), 0.0);
  for (int h = 0; h < lined.halfedge_count(); ++h) {
    const Complex image = map[face_of(h)][h % 3];
    if (lined.is_sharp(h))
      powers[components.of_face[face_of(h)]] += std::polar(std::abs(image), families * std::arg(image));
  }
  for (int f = 0; f < lined.face_count(); ++f)
    map[f] = Jacobian{std::polar(1.0, -std::arg(powers[components.of_face[f]]) / families), 0}(map[f]);
  set_map(candidate, std::move(map));
}

}  // namespace subfield
