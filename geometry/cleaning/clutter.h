#pragma once

#include <vector>

#include "subfield/geometry/mesh/connectivity.h"

/// What a scanner or a threshold leaves in a mesh, and nobody means.
namespace subfield {

/// The boundary loops that are shorter than this share of the root of their component's area, each by its halfedges.
std::vector<std::vector<int>> find_pinholes(const TriangleMesh& mesh, double longest_rim = 0.1);

enum class ComponentKind {
  body,
  /// It is tiny beside the largest; or it is small, and floats free.
  speck,
  /// No ray from it gets out.
  hidden
};

std::vector<ComponentKind> kinds_of_components(const TriangleMesh& mesh, const Components& components);

}  // namespace subfield
