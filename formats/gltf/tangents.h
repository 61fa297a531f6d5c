#pragma once

#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// Gives a primitive of indexed triangles with normals the tangents of this set of its UVs. Its morph targets lose
/// theirs.
void renew_tangents(Document& document, Json& primitive, int uv_set);

}  // namespace subfield::gltf
