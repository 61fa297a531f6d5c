#include "subfield/geometry/integrability/map_problem.h"

#include <algorithm>

#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

/// Per face, a factor on its weight that grows toward each cone of negative index, and is 1 far from them.
///
/// Around a cone of index -k/N the map should look like z^(1 + k/N). The map z^(k/N) has the same matching, but its
/// angles add up to a whole turn less. As the lower power it dominates near the cone, so a plain projection finds it,
/// and untangling would then keep that wrong angle sum. A weight that grows toward the cone makes it too costly.
std::vector<double> emphasis_near_negative_cones(const Topology& mesh, std::span<const Singularity> singularities) {
  constexpr double exponent = 1.25;  // The weight has to grow faster than 1 / distance.
  constexpr double least_reach = 4;  // In edges. It takes a few rings to grade a weight.

  std::vector<int> front;
  for (const Singularity& singularity : singularities) {
    if (singularity.numerator < 0) front.push_back(singularity.vertex);
  }
  const double edges_between_cones = std::sqrt(mesh.vertex_count() / (1.0 + static_cast<double>(front.size())));
  const double reach = std::max(least_reach, edges_between_cones / 2);

  std::vector<double> emphasis(mesh.face_count(), 1.0);
  std::vector<bool> reached(mesh.face_count(), false);
  // The faces of a ring lie half an edge beyond the vertices before them.
  for (int ring = 0; ring + 0.5 < reach; ++ring) {
    std::vector<int> faces = faces_around(mesh, front);
    std::erase_if(faces, [&](int f) { return reached[f]; });
    for (const int f : faces) {
      emphasis[f] = std::pow(reach / (ring + 0.5), exponent);
      reached[f] = true;
    }
    front = vertices_of(mesh, faces);
  }
  return emphasis;
}

/// 1 for a field that is zero everywhere, which has no scale of its own.
double mean_vector_length(const DirectionalField& field) {
  double mean = 0;
  for (const Vec3& vector : field.vectors) mean += vector.norm() / static_cast<double>(field.vectors.size());
  return mean == 0 ? 1 : mean;
}

/// The triangle moved by `share` of the way to the nearest equilateral one.
EdgePair toward_equilateral(const EdgePair& triangle, double share) {
  if (share == 0) return triangle;
  const EdgePair equilateral{1, std::polar(1.0, 2 * pi / 3)};
  Jacobian shape = Jacobian::between(equilateral, triangle);
  shape.b *= 1 - share;
  return shape(equilateral);
}

}  // namespace

MapProblem::MapProblem(const TriangleMesh& input_mesh, const DirectionalField& input)
    : mesh(input_mesh),
      field(input),
      phases(mesh, input),
      weights(relative_areas(mesh)),
      roundness(mesh.face_count(), 0.0),
      lengths(mesh.face_count(), 1.0),
      input_(input),
      input_phases_(phases) {
  // Where the input vanishes it names no cones, but a map needs those that its matching implies.
  if (!vertices_without_index(mesh, input).empty()) field.singularities = phases.singularities();
}

Untangled MapProblem::solve(const Pace& pace) const {
  return untangle(ClosedForms(mesh, field.matching, field.n, 1), target_triangles(), weights,
                  emphasis_near_negative_cones(mesh, field.singularities), lock_constraints(mesh, field), pace);
}

void MapProblem::follow_phases() {
  // Of all free faces together: enough to stop the field from turning as a whole, too little to resist an edit.
  constexpr double total_stiffness = 1e-2;
  if (!phases_edited) return;
  phases_edited = false;

  std::vector<double> stiffness(mesh.face_count(), total_stiffness / mesh.face_count());
  for (const Lock& lock : field.locks) stiffness[lock.face] = std::numeric_limits<double>::infinity();
  phases.relax(input_phases_.turns(), stiffness);

  Buffer<Vec3> vectors;
  vectors.reserve(input_.vectors.size());
  for (int f = 0; f < mesh.face_count(); ++f) {
    const Eigen::AngleAxisd rotation(phases.angles()[f] - input_phases_.angles()[f], mesh.normal(f));
    for (int k = 0; k < input_.n; ++k) vectors.push_back(lengths[f] * (rotation * input_.vector(f, k)));
  }
  field = {input_.n, std::move(vectors), phases.matching(), phases.singularities(), field.locks};
}

/// Each face's image under the field. Distortion is measured from it, so it must have a positive area even where the
/// field vanishes or its frame is flat or flipped.
Buffer<EdgePair> MapProblem::target_triangles() const {
  constexpr double least_scale = 1e-2;     // Of the mean length. Below it, the field counts as vanishing.
  constexpr double most_anisotropy = 0.9;  // |b| / |a|. At 1 a triangle is flat; this allows a distortion of 19.
  const double shortest = least_scale * mean_vector_length(field);

  Buffer<EdgePair> triangles = field_mode(mesh, field, 1).form;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const EdgePair flat = FaceFrame(mesh, f).edges;
    Jacobian wanted = Jacobian::between(flat, triangles[f]);
    if (std::abs(wanted.a) < shortest) wanted = {std::polar(shortest, -phases.angles()[f]), 0};
    const double largest_b = most_anisotropy * std::abs(wanted.a);
    if (std::abs(wanted.b) > largest_b) wanted.b *= largest_b / std::abs(wanted.b);
    triangles[f] = toward_equilateral(wanted(flat), roundness[f]);
  }
  return triangles;
}

}  // namespace subfield
