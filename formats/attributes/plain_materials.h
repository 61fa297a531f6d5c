#pragma once

#include "subfield/formats/attributes/codec.h"

namespace subfield {

/// Says in the words of an MTL file what materials say in those of glTF, so that they look alike in its readers. The
/// images that this takes are added to the attributes. What cannot be said is taken out, and is `lost`.
void say_in_plain_mtl(std::vector<Material>& materials, MeshAttributes& attributes, Mentions& lost);

}  // namespace subfield
