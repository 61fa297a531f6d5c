#pragma once

#include <vector>

#include "subfield/geometry/quantization/cone_mesh.h"

namespace subfield {

/// A part of a flat surface that is filled with closed straight lines, which run nearly along an axis: a limb, a neck
/// or a waist. Its strips are closed rings if those lines run exactly along the axis, and else one spiral.
struct Cylinder {
  /// A halfedge, and the quarter turns from the u axis of its face to the direction in which the rim goes around.
  struct Link {
    int halfedge = 0;
    int axis = 0;
  };
  /// One of its two.
  std::vector<Link> rim;
  /// The way once around. Its imaginary part is the *twist*.
  Complex girth;
  double height = 0;
};

/// Those whose twist is little beside their size. `cell` is the side of a cell, in the units of the mesh.
std::vector<Cylinder> cylinders_to_close(const ConeMesh& mesh, double cell);

/// How far each link of the cylinders' rims has to rise, in whole steps, so that none has a twist.
class LevelRims {
 public:
  /// They are near the rises of `aim`.
  LevelRims(const std::vector<Cylinder>& cylinders, const EdgeVectors& aim);

  /// Summed over the links of face `f`, if it were this triangle.
  double squared_miss(int f, const EdgePair& triangle) const;

 private:
  struct Rise {
    Cylinder::Link link;
    double steps = 0;
  };
  /// Per face.
  std::vector<std::vector<Rise>> rises_;
};

}  // namespace subfield
