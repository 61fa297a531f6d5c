#pragma once

#include <vector>

#include "subfield/geometry/atlas/atlas.h"
#include "subfield/geometry/jobs/observer.h"
#include "subfield/geometry/jobs/results.h"
#include "subfield/geometry/jobs/surface.h"

/// @file
/// The job `atlas`: packed UVs for the mesh itself.
namespace subfield {

/// The options of `make_atlas`.
struct AtlasOptions {
  /// Its size and its padding.
  TextureOptions texture = {};
  /// Charts end at them.
  CreaseChoice creases = Creases::automatic;
  /// Each has a number per face, such as its material. Charts end where one changes, unless it is a patchwork.
  std::vector<std::vector<int>> labels = {};
};

/// UVs in the unit square for the mesh's own faces, with no overlap and with one density. Seams keep to the sides of
/// its polygons. Each coordinate is exact in single precision, so the certificate holds in any file.
///
/// Throws InputError for options that are not valid, and for a size that cannot hold the charts.
SurfaceAtlas make_atlas(const Surface& input, const AtlasOptions& options = {}, const Observer& observer = {});

}  // namespace subfield
