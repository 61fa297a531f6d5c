#pragma once

#include <set>
#include <span>
#include <string>

#include "subfield/formats/baking/look.h"
#include "subfield/geometry/transfer/anchors.h"

/// Whether quads would lose some of a look, unless it is baked. Each compares the two at the quads' centres.
namespace subfield {

/// `halves` is the quads' `halves_of`, and `carried` has its attributes.
bool would_lose_colours(const Look& look, const QuadAnchors& anchors, const TriangleMesh& halves,
                        const MeshAttributes& carried);

/// The share of the quads whose normal is visibly not that of the source. Both are per corner.
double share_of_bent_normals(const QuadAnchors& anchors, std::span<const Vec3f> of_source,
                             std::span<const Vec3f> of_halves);

/// The materials, by name, whose quads cover a noticeable part of a material that has a colour texture.
std::set<std::string> materials_over_textures(const Look& look, const QuadAnchors& anchors);

}  // namespace subfield
