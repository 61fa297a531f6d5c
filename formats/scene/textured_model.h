#pragma once

#include <optional>
#include <vector>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/image/image.h"
#include "subfield/formats/record.h"
#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

/// A result that has an atlas, as triangles: the mesh itself, or the halves of its quads.
struct TexturedModel {
  /// Nothing if the record has no atlas.
  static std::optional<TexturedModel> of(const Record& record);

  /// Whether it has colours of its own, in a texture or on its vertices.
  bool has_colours() const;
  /// One texture on the atlas that has all of those, or else a checkerboard with a colour for each chart.
  Image picture(int size) const;

  TriangleMesh mesh;
  CornerUVs uv;
  std::vector<int> chart;
  MeshAttributes attributes;
};

}  // namespace subfield
