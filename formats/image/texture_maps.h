#pragma once

#include "subfield/formats/image/image.h"

/// The maps that glTF wants, from those that an MTL file has.
namespace subfield {

/// The colours, or white, with the opacity as their alpha. An opacity map is its own alpha if it has any, else its
/// grey.
Image with_opacity(const std::optional<Image>& colours, const Image& opacity);

/// Roughness in green, and metalness in blue. One of the two must be there; the other is then 1.
Image packed_metallic_roughness(const std::optional<Image>& metallic, const std::optional<Image>& roughness);

/// A normal map with green up. A bump map has no unit, so white is taken to be a hundredth of its width above black.
Image normals_of_heights(const Image& heights);

}  // namespace subfield
