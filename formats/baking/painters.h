#pragma once

#include <functional>
#include <span>
#include <vector>

#include "subfield/formats/baking/look.h"
#include "subfield/geometry/transfer/occlusion.h"
#include "subfield/geometry/transfer/texels.h"

/// What each kind of baked texture has in a texel.
namespace subfield {

/// The mesh that gets the textures.
struct BakeTarget {
  TriangleMesh mesh;
  CornerUVs uv;
  /// Of the texture.
  int size = 0;
  int padding = 0;
  FaceMaterials materials;
  /// Per corner. They are needed only for normal maps.
  SharedArray<Vec3f> normals = {};
  SharedArray<Tangent> tangents = {};
};

/// Gives the texels of a band their values in an image. `sources` are the points of the look that they show.
using Painter =
    std::function<void(const TexelBand& band, std::span<const SurfacePoint> sources, std::span<Texel> image)>;

/// Each painter refers to what it is given here.
class Painters {
 public:
  Painters(const Look& look, const BakeTarget& target);

  /// The side of a texel, on the surface.
  double texel_length() const { return texel_length_; }

  /// The slot's textures as they are, and white where there is none.
  Painter of_slot(const Look::Slot& slot, Encoding encoding) const;
  /// The whole base colour, with the corners' `colours` if there are any, over the factor of the target's material.
  Painter of_colour(const Look::Slot& slot, std::span<const Shade> colours, std::vector<Shade> target_factors) const;
  /// The look's `normals`, bent by the slot's maps, in the target's frames.
  Painter of_normals(const Look::Slot& slot, std::span<const Vec3f> normals) const;
  /// The lesser of the light that gets there, and of what the slot's textures say.
  Painter of_occlusion(const Look::Slot& slot, const Occlusion& occlusion) const;

 private:
  /// `texel_of(i, source, texture, shade)` is given the texture of the source's material, or null, and what that has
  /// there, or white.
  template <class TexelOf>
  Painter reading(const Look::Slot& slot, TexelOf texel_of) const;

  const Look& look_;
  const BakeTarget& target_;
  double texel_length_;
};

/// The images of the painters, in one pass over the target's texels. `project` takes points from the target to the
/// look; it is empty if they are one mesh. What lies beyond the gutters repeats its neighbours.
std::vector<Image> paint_images(const BakeTarget& target, std::span<const Painter> painters,
                                const std::function<void(std::span<SurfacePoint>)>& project);

}  // namespace subfield
