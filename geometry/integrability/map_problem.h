#pragma once

#include <vector>

#include "subfield/geometry/fields/phase_field.h"
#include "subfield/geometry/integrability/untangle.h"

namespace subfield {

/// What one attempt at a valid map is asked for. It begins as the input's own field, and the remedies edit it.
class MapProblem {
 public:
  /// Both must outlive it.
  MapProblem(const TriangleMesh& input_mesh, const DirectionalField& input);

  /// One attempt: the curl-free map near the field's that meets the locks, untangled as far as it can be.
  Untangled solve(const Pace& pace) const;

  /// If the phases were edited, makes `field` agree with them: the edits are spread smoothly over the faces that have
  /// no lock, and the input's vectors turn along.
  void follow_phases();

  const TriangleMesh& mesh;
  /// The matching and the singularities that the map is to have, the vectors to stay near, and the locks to keep.
  DirectionalField field;
  /// The field in the form in which singularities are moved. Set `phases_edited` after any change.
  PhaseField phases;
  bool phases_edited = false;
  /// Each face's weight in the energy: at first its area over the mean area.
  std::vector<double> weights;
  /// Per face, how far its target is moved toward an equilateral triangle, from 0 to 1.
  std::vector<double> roundness;
  /// Per face, a factor on the lengths of the input's vectors. Set `phases_edited` after a change.
  std::vector<double> lengths;

 private:
  Buffer<EdgePair> target_triangles() const;

  const DirectionalField& input_;
  PhaseField input_phases_;
};

}  // namespace subfield
