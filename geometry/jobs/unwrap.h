#pragma once

/// @file
/// The job `unwrap`: a seamless map of the mesh itself.

#include <optional>
#include <vector>

#include "subfield/geometry/fields/rosy_options.h"
#include "subfield/geometry/jobs/observer.h"
#include "subfield/geometry/jobs/results.h"

namespace subfield {

/// The options of `unwrap`.
struct UnwrapOptions {
  /// 3 or more.
  int n = 4;
  /// By default, the creases and the boundaries that are not ragged, unless that distorts the map. It has no preset.
  std::optional<Alignment> align = {};
  /// Directions of your own, on the faces of the mesh that is given.
  std::vector<Constraint> constraints = {};
  /// If present, the map is an integer-grid map of about this many unit squares. N must be 4.
  std::optional<int> cells = {};
  /// The map has them only if it follows them.
  CreaseChoice creases = Creases::automatic;
  /// About how many faces it solves on; by default, as many as a good map needs.
  std::optional<int> coarse_faces = {};
  /// Per halfedge, whether seams are to keep off it, as off the diagonal of a polygon. May be empty.
  std::vector<bool> avoided_by_seams = {};
  /// If present, v grows in this direction wherever the surface is steep, and u runs level.
  std::optional<Vec3> up = {};

  /// Throws InputError if they are out of range, or do not go together.
  void require_valid() const;
};

/// A seamless map of the mesh's own vertices and faces, in linear time.
///
/// Throws InputError at once for options that are not valid, or a mesh that does not fit in memory.
SeamlessMap unwrap(const Surface& input, const UnwrapOptions& options = {}, const Observer& observer = {});

}  // namespace subfield
