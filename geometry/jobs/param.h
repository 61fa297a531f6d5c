#pragma once

/// @file
/// The job `param`: from any mesh to a map of a subdivision surface.

#include <optional>

#include "subfield/geometry/jobs/results.h"
#include "subfield/geometry/jobs/steering.h"
#include "subfield/geometry/subdivision/catmull_clark.h"

namespace subfield {

/// Whether `param` makes a cage for the mesh, with the creases and the alignment that keep its shape.
enum class Fit {
  /// Where the mesh is no good cage itself. With 0 levels or a field of your own, it is always taken as it is.
  automatic,
  /// As `--fit` does.
  always,
  /// The mesh is the cage.
  never
};

/// The options of `param`.
struct ParamOptions {
  /// Whether the mesh is the cage.
  Fit fit = Fit::automatic;
  /// Vectors per face.
  int n = 4;
  /// Of subdivision.
  int levels = 3;
  /// Feature lines are sought only for a cage that is fitted.
  CreaseChoice creases = Creases::automatic;
  /// If present, a cage of about this many faces is made in any case.
  std::optional<int> cage_faces = {};
  /// By default nothing; on a cage that is fitted, its creases and its clean boundaries.
  std::optional<Alignment> align = {};
  /// If present, the map is an integer-grid map of about this many unit squares. N must be 4.
  std::optional<int> cells = {};
  /// Directions of your own.
  Steering steering = {};
  /// A field to start from, in the place of a designed one. It gives N.
  OnSurface<DirectionalField> field = {};
  /// By default Catmull-Clark for a cage that is mostly quads, unless that folds it or maps it badly; and else Loop.
  std::optional<Scheme> scheme = {};
  /// First close gaps and pinholes, and drop specks and hidden shells. The result is then measured against what is
  /// left.
  bool clean = false;

  /// Whoever asks for no subdivision, or brings a field for the mesh's faces, wants a map of those.
  bool may_choose_fit() const { return fit == Fit::automatic && levels > 0 && !field; }
  /// Throws InputError if they are out of range, or do not go together.
  void require_valid() const;
};

/// A seamless map of a smooth subdivision surface that has the mesh's shape. Of all that it tries, it gives the best.
///
/// Throws InputError at once for options that are not valid.
SeamlessMap param(const Surface& given, const ParamOptions& options = {}, const Observer& observer = {});

}  // namespace subfield
