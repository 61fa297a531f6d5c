#include "subfield/geometry/unwrapping/candidate.h"

#include <algorithm>

#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/integrability/polishing.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/validity.h"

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

}  // namespace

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
