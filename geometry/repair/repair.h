#pragma once

#include <vector>

#include "subfield/geometry/repair/polygon_soup.h"

/// `build_mesh`, with all that an import has to tell.
namespace subfield {

/// What is counted besides `RepairCounts`, which a release has fixed.
struct BorderRepairs {
  /// Copies that the file had only to give one vertex several attributes.
  int joined_vertices = 0;
  int welded_vertices = 0;
  int t_junctions = 0;
  /// The widest gap that was allowed to close; 0 if there was no border.
  double weld = 0;
  /// For each open edge that nearly meets another, the `weld` that would close it. Ascending.
  std::vector<double> near_misses;
};

struct RepairedMesh {
  BuiltMesh built;
  BorderRepairs borders;
};

/// What a file's format tells of its soup.
struct SoupTraits {
  /// It repeats a vertex wherever its attributes change, as glTF must. Such copies are no defect.
  bool repeats_vertices = false;
  /// The size of its numbers, if they were floats before a transform hid that; else 0.
  double float_magnitude = 0;
};

RepairedMesh repair_soup(const PolygonSoup& soup, const BuildOptions& options, const SoupTraits& traits = {});

}  // namespace subfield
