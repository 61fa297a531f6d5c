#include "subfield/formats/dressing/choices.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/labels.h"

namespace subfield {

std::vector<std::vector<int>> face_labels(const MeshAttributes& attributes, int face_count,
                                          std::initializer_list<const char*> kinds) {
  std::vector<std::vector<int>> all;
  for (const char* kind : kinds) {
    const FaceLabels labels(attributes, kind);
    if (labels.empty()) continue;
    std::vector<int>& numbers = all.emplace_back(face_count);
    for (int f = 0; f < face_count; ++f) numbers[f] = labels.number(f);
  }
  return all;
}

bool is_asked_for(const MaterialStatement& texture, const Baking& baking) {
  const std::string slot = slot_of(texture);
  return is_slot_of_normals(slot) ? baking.normal : baking.color || (slot == occlusion_slot && baking.occlusion);
}

BakePlan plan_for(const Baking& baking, const Look& look) {
  return {.colours = baking.color && !look.slots().contains(colour_slot),
          .normals = baking.normal,
          .occlusion = baking.occlusion};
}

void tell_of_baking(const MeshAttributes& baked, int texture_size, const Observer& observer) {
  std::vector<std::string> kinds;
  for (const std::string& name : baked.baked_textures)
    kinds.push_back(Path(name).stem().string().substr(baked_prefix.size()));
  if (!kinds.empty()) observer.note(fmt::format("baked, at {} texels: {}", texture_size, fmt::join(kinds, ", ")));
}

}  // namespace subfield
