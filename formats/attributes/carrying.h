#pragma once

#include "subfield/formats/attributes/attributes.h"
#include "subfield/geometry/transfer/anchors.h"

namespace subfield {

/// The attributes of a mesh, on the quads that were made of it. A face's value is that under the quad's centre, and a
/// vertex's or a corner's is blended, unless it is a label. UVs, normals, tangents and smoothing groups do not carry
/// over, nor do the materials' own settings and textures.
MeshAttributes carried_to_quads(MeshAttributes attributes, const QuadAnchors& anchors);

/// Whether that would leave any table.
bool has_tables_to_carry(const MeshAttributes& attributes);

}  // namespace subfield
