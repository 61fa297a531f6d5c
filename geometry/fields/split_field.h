#pragma once

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/splits.h"

namespace subfield {

/// The same field on a split form of its mesh. Its map stays the same too.
DirectionalField on_split_mesh(const TriangleMesh& whole, const DirectionalField& field, const SplitMesh& split);

/// The same map, given by the images of each face's edges.
Buffer<EdgePair> on_split_mesh(const TriangleMesh& whole, const Buffer<EdgePair>& map, const SplitMesh& split);

}  // namespace subfield
