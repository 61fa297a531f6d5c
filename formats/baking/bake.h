#pragma once

#include <optional>
#include <set>
#include <string>

#include "subfield/formats/baking/painters.h"
#include "subfield/geometry/transfer/anchors.h"

namespace subfield {

/// What is baked besides the textures of a look.
struct BakePlan {
  /// Every material gets a texture of its whole colour, with that of the vertices.
  bool colours = false;
  /// Every material gets a normal map.
  bool normals = false;
  bool occlusion = false;
  /// The materials, by name, that get a texture of their colour, as they cover much of others.
  std::set<std::string> mixed_materials = {};
};

struct BakeJob {
  BakePlan plan;
  /// Those of the look. They may be empty if no normal map is baked.
  SharedArray<Vec3f> source_normals;
  /// Of a target that is the halves of quads. Null if it is the look's own mesh.
  const QuadAnchors* anchors = nullptr;
  /// The target's UVs are this set.
  int uv_set = 0;
};

/// Whether a job needs normals.
bool bakes_normals(const BakePlan& plan, const Look& look);

/// The name of the material that faces without one get for their textures.
inline constexpr const char* baked_material_name = "baked";

/// Gives those faces that material, if the attributes have it.
void label_bare_faces(MeshAttributes& attributes, int face_count);

/// The target's materials, with new textures in the place of all that the look has decoded, and with those of the plan.
/// Each slot becomes one image for all materials. The result has those images and a library, and nothing else.
MeshAttributes bake(Look& look, BakeTarget target, const BakeJob& job);

}  // namespace subfield
