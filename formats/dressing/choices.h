#pragma once

#include <optional>
#include <vector>

#include "subfield/formats/baking/bake.h"
#include "subfield/formats/dressing/dressing.h"

/// What both jobs ask of a file's attributes.
namespace subfield {

/// Those of these kinds that it has, with a number per face.
std::vector<std::vector<int>> face_labels(const MeshAttributes& attributes, int face_count,
                                          std::initializer_list<const char*> kinds);

/// Whether the user has listed the kind of this texture.
bool is_asked_for(const MaterialStatement& texture, const Baking& baking);

/// What is baked whether the look has it or not.
BakePlan plan_for(const Baking& baking, const Look& look);

/// A note on what was baked.
void tell_of_baking(const MeshAttributes& baked, int texture_size, const Observer& observer);

}  // namespace subfield
