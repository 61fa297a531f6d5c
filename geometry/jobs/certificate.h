#pragma once

/// @file
/// Whether a result can be used as it is.

#include <optional>
#include <string_view>

#include "subfield/geometry/atlas/atlas.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// The claims that are made of a result, and whether each is true. One that does not apply to it is absent.
struct Certificate {
  /// The map has no flipped face and no wrong cone.
  std::optional<bool> injective = {};
  /// It is an integer-grid map.
  std::optional<bool> on_grid = {};
  /// The quads form a manifold of the input's topology, and none is inverted.
  std::optional<bool> sound = {};
  /// The map is still injective in the numbers of the file that it was written to.
  std::optional<bool> survives_rounding = {};
  /// The two images of each of the map's edges differ by a rotation of the field.
  std::optional<bool> seamless = {};
  /// No quads pass through each other where the input does not.
  std::optional<bool> uncrossed = {};
  /// No face of the atlas is flipped or overlaps another, and its charts keep their padding.
  std::optional<bool> packed = {};
  /// Where three or more sheets of the input meet, their quads share their nodes.
  std::optional<bool> joined = {};
  /// Each face of a CAD model has about its area in the quads.
  std::optional<bool> keeps_groups = {};

  /// Whether no claim is false.
  bool holds() const { return fault().empty(); }
  /// The first claim that is false, as a phrase; empty if there is none.
  std::string_view fault() const;
  /// Whether it claims nothing, as for a bare mesh or a field.
  bool empty() const {
    return !injective && !on_grid && !sound && !survives_rounding && !seamless && !uncrossed && !packed && !joined &&
           !keeps_groups;
  }
  /// Adds the claims of another result. One that both make is true if it is of both.
  Certificate& operator&=(const Certificate& other);
};

/// That of a map. The `integer_error` is given for one that is meant to be an integer-grid map.
Certificate certify(const MapQuality& quality, std::optional<double> integer_error = {});

/// That of a quad mesh.
Certificate certify(const QuadQuality& quality);
/// That of an atlas.
Certificate certify(const AtlasQuality& quality);

}  // namespace subfield
