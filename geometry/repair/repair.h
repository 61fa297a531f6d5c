#pragma once

#include <vector>

#include "subfield/geometry/repair/polygon_soup.h"

/// `build_mesh`, with all that an import has to tell.
namespace subfield {

/// What a file's format tells of its soup.
struct SoupTraits {
  /// It repeats a vertex wherever its attributes change, as glTF must. Such copies are no defect.
  bool repeats_vertices = false;
  /// The size of its numbers, if they were floats before a transform hid that; else 0.
  double float_magnitude = 0;
};

BuiltMesh repair_soup(const PolygonSoup& soup, const BuildOptions& options, const SoupTraits& traits = {});

}  // namespace subfield
