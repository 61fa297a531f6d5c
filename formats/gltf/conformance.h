#pragma once

#include "subfield/formats/gltf/document.h"

/// What glTF requires, and exporters or other formats leave out. Each mends a document without changing its look.
namespace subfield::gltf {

/// Sets of UVs are numbered without a gap, and a texture needs its set. Those that are missing are all zero.
void complete_uv_sets(Document& document);

/// Gives normals unit length.
void normalize_normals(Document& document);

/// Readers cull and frame a mesh by the `min` and `max` of its positions. Any others that are given must be true too.
void renew_bounds(Document& document);

}  // namespace subfield::gltf
