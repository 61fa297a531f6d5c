#pragma once

#include <vector>

#include "subfield/geometry/parameterization/map_system.h"
#include "subfield/geometry/quads/grid_features.h"

namespace subfield {

double area_of(const Buffer<EdgePair>& map);

/// The steps of quantization that work on the whole mesh: those before the integers are chosen, and those after.
class GridFit {
 public:
  /// The field is curl-free and valid. It and the mesh must outlive this. `sizes` are those that the cells should have,
  /// per face and in any unit.
  GridFit(const TriangleMesh& mesh, const DirectionalField& field, std::vector<double> sizes, int cells);

  const GridFeatures& features() const { return features_; }
  /// The field's map with about that many cells, made squarer, and with its held edges on their axes. Its cones and
  /// translations are not yet integers.
  const Buffer<EdgePair>& real_map() const { return real_map_; }

  struct Result {
    Buffer<EdgePair> map;
    /// Those that could not follow. The map is valid if there are none.
    std::vector<int> crushed_faces;
  };
  /// The best of the maps that `start` becomes when vertices move as they are free to. It is reached from `scale` times
  /// the real map.
  Result fit(double scale, Buffer<EdgePair> start) const;

 private:
  Buffer<EdgePair> squared(const Buffer<EdgePair>& map) const;
  ClosedForms displacements_from(Buffer<EdgePair> start) const;
  Buffer<EdgePair> similar_targets(const Buffer<EdgePair>& map) const;

  const TriangleMesh& mesh_;
  const DirectionalField& field_;
  std::vector<double> sizes_;
  std::vector<LinearConstraint> hard_constraints_;
  Buffer<EdgePair> real_map_;
  GridFeatures features_;
};

}  // namespace subfield
