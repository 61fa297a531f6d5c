#pragma once

#include <vector>

#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/parameterization/map_system.h"
#include "subfield/geometry/quantization/grid_features.h"

namespace subfield {

double area_of(const Buffer<EdgePair>& map);

/// The steps of quantization that work on the whole mesh: those before the integers are chosen, and those after.
class GridFit {
 public:
  /// The field is curl-free and valid. `sizes` are those that the cells should have, per face and in any unit.
  GridFit(const TriangleMesh& mesh, DirectionalField field, std::vector<double> sizes, int cells);

  /// At first it is the field's map with about that many cells, made squarer, and with its held edges on their axes.
  /// It is always valid.
  const Buffer<EdgePair>& map() const { return map_; }

  /// Leads `scale` times the map to the best of those that `on_grid` becomes when vertices move as they are free to.
  /// Faces that cannot follow are split, at most this often. False if that does not help.
  bool move_onto_grid(double scale, Buffer<EdgePair> on_grid, int most_splits);

  /// These are after the splits. Only the field's matching, singularities and locks are of use.
  const TriangleMesh& mesh() const { return mesh_; }
  const DirectionalField& field() const { return field_; }
  const GridFeatures& features() const { return features_; }
  /// For each face, the one of the first mesh that it is a part of.
  const std::vector<int>& parents() const { return parents_; }

 private:
  std::vector<LinearConstraint> hard_constraints() const;
  Buffer<EdgePair> similar_targets() const;
  void square_map();
  /// False if there are none.
  bool release_lines_off_axis();
  ClosedForms displacements_from(Buffer<EdgePair> on_grid) const;
  /// Goes as far as the faces can follow, and returns those that cannot.
  std::vector<int> advance(const Buffer<EdgePair>& on_grid, const Buffer<EdgePair>& targets);
  void continue_on(const SplitMesh& split);

  TriangleMesh mesh_;
  DirectionalField field_;
  std::vector<double> sizes_;
  Buffer<EdgePair> map_;
  GridFeatures features_;
  std::vector<int> parents_;
};

}  // namespace subfield
