#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/quantization/cone_mesh.h"
#include "subfield/geometry/quantization/flat_triangulation.h"
#include "subfield/geometry/quantization/grid_features.h"

namespace subfield {

/// How each edge that an edit removed is a linear combination of edges that outlived it.
class EdgeHistory {
 public:
  struct Term {
    TurnedEdge edge;
    Complex weight;
  };
  void define(TurnedEdge removed, std::span<const Term> terms);

  /// Given the vectors of the edges that are left, fills in all others, from the last removed to the first.
  void replay(std::vector<Complex>& edge_vectors) const;

 private:
  std::vector<TurnedEdge> removed_;
  std::vector<int> first_term_{0};
  std::vector<Term> terms_;
};

/// The flat metric of a valid map, decimated to a Delaunay triangulation of its pinned vertices (Coudert-Osmont et al.,
/// "Quad Mesh Quantization Without a T-Mesh", 2024). A few others stay where the topology or a free boundary needs
/// them.
class FlatDecimation {
 public:
  FlatDecimation(const Topology& mesh, std::span<const int> matching, std::span<const EdgePair> map,
                 const GridFeatures& features, std::span<const double> least_steps = {});

  const ConeMesh& cones() const { return cones_; }

  /// The curl-free map of the whole mesh that has these vectors on the cone mesh. Each removed vertex returns to its
  /// place in the triangle that took it in, so held lines stay straight. Some faces may be flipped.
  Buffer<EdgePair> prolong(const EdgeVectors& vectors) const;

 private:
  ConeMesh cones_;
  /// Per halfedge of the mesh, and of the cone mesh.
  std::vector<TurnedEdge> fine_edges_;
  std::vector<TurnedEdge> cone_edges_;
  std::size_t edge_count_ = 0;
  EdgeHistory history_;
};

}  // namespace subfield
