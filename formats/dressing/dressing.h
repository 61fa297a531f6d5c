#pragma once

#include "subfield/formats/record.h"
#include "subfield/geometry/jobs/atlas.h"
#include "subfield/geometry/jobs/quads.h"

/// @file
/// The jobs `atlas` and `quads` on a whole record, so that the result looks as its file did.
namespace subfield {

/// What is baked into textures.
struct Baking {
  /// The base colour, and the materials' other textures.
  bool color = false;
  /// A normal map in tangent space, with green up.
  bool normal = false;
  /// The light of an even sky that reaches each point.
  bool occlusion = false;
  /// Besides those, whatever the input has and the result would lose.
  bool automatic = true;
};

/// `make_atlas` for a record from `import_record`, whose charts also end where its material changes. The atlas takes
/// the place of its UVs of `uv_set`, 0 or 1. By default, the textures that lay on those are baked over.
///
/// Throws InputError, with its name, for an image that is damaged or more than 16,384 texels wide or high.
Record dressed_atlas(const Record& input, AtlasOptions options = {}, int uv_set = 0, const Baking& baking = {},
                     const Observer& observer = {});

/// `make_quads` for such a record. The borders of its materials, groups and objects are edges of the quads, which get
/// its attributes and its skin. By default, it bakes what they would lose: its textures, colours that vary within a
/// quad, and the detail of a dense surface. It throws as the other does.
Record dressed_quads(const Record& given, QuadOptions options = {}, const Baking& baking = {},
                     const Observer& observer = {});

}  // namespace subfield
