#pragma once

/// @file
/// What the jobs give.

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/jobs/certificate.h"
#include "subfield/geometry/jobs/surface.h"
#include "subfield/geometry/symmetry/mirror_plane.h"

namespace subfield {

/// A field on a surface.
struct SurfaceField : Surface {
  /// On `mesh`.
  DirectionalField field;
  /// The vertices around which it, or the field that it was subdivided from, vanishes.
  std::vector<int> undefined_indices = {};
  /// Per vertex, the size that a cell of its map was designed to have. Empty if it was not designed for any.
  std::vector<double> cell_sizes = {};
  /// If it is combed along seams that are known: a halfedge of each of their edges.
  std::optional<std::vector<int>> seams = {};
  /// If its map is an integer-grid map: `QuantizedField::grid_lines`.
  std::optional<std::vector<int>> grid_lines = {};
};

/// How well a valid map and its surface serve as a result of their own.
struct Usability {
  /// Beyond these, they are not *usable*.
  struct Limits {
    /// From the input, over its diagonal.
    double distance = 0.005;
    /// Of the mean.
    double distortion = 1.3;
  };

  /// As in `MapQuality`.
  double distortion_mean = 0;
  /// As `median_distortion` gives it.
  double distortion_median = 0;
  /// How many `folded_faces` there are. Absent for a subdivided mesh whose cage is not known.
  std::optional<int> folded_faces = {};
  /// The `distance_to_input`. Absent for a subdivided mesh whose input is not known.
  std::optional<double> distance = {};

  /// What keeps them from being usable, a phrase for each cause.
  std::vector<std::string> flaws(const Limits& limits) const;
};

/// Measures all of that but the mean.
Usability measure_usability(const Surface& surface, const CornerUVs& uv);

/// What was measured of a map.
struct MapFigures {
  /// As `measure` gives it.
  MapQuality quality = {};
  /// Of an integer-grid map.
  std::optional<double> integer_error = {};
  /// Absent for a map that is only a step on the way to quads.
  std::optional<Usability> usability = {};

  /// It is locally injective, and an integer-grid map lies on its grid.
  Certificate certificate() const { return certify(quality, integer_error); }
};

/// The result of `param` and of `unwrap`. Its field is combed. It unpacks as `[mesh, field, uv]`.
struct SeamlessMap : SurfaceField, MapFigures {
  /// The map.
  CornerUVs uv = {};

  /// Those of `limits` that apply to it. A Catmull-Clark surface is the one that was modelled, however far it shrinks,
  /// and a field of one or two vectors prescribes no angles.
  Usability::Limits usable_within(Usability::Limits limits = {}) const;

  /// For unpacking.
  template <std::size_t Index>
  const auto& get() const {
    return std::get<Index>(std::tie(mesh, field, uv));
  }
};

/// The result of `make_atlas`: the surface that was given, and its atlas.
struct SurfaceAtlas : Surface, Atlas {
  /// No face is flipped or overlaps another, and the charts keep their padding.
  Certificate certificate() const { return certify(quality); }
};

/// A quad mesh, measured against the surface that it was made for.
struct SurfaceQuads : QuadMesh {
  /// As `measure` gives it.
  QuadQuality quality;
  /// Its `distance_to_input`.
  double distance = 0;
};

/// The limits within which certified quads are *good*.
struct QuadLimits {
  /// Over the count that was asked for.
  double least_count = 0.9;
  /// Likewise.
  double most_count = 1.1;
  /// From the input, over its diagonal.
  double distance = 0.01;
  /// As in `QuadQuality`.
  double angle_deviation = 7;
  /// The share by which the mean edge may miss a length that was asked for.
  double edge_length = 0.1;
  /// The share by which a group may miss its area.
  double group_area = 0.01;
};
/// Those that `make_quads` aims for.
inline constexpr QuadLimits good_quads;

/// A group, some or all of which was too narrow for quads of its own.
struct MergedGroup {
  /// Its number.
  int group = 0;
  /// That of the neighbour which it has become a part of.
  int host = 0;
};

/// The result of `make_quads`.
struct QuadResult : SurfaceQuads {
  /// The integer-grid map whose cells the quads are. Those of several components, and plain ones, have a map of their
  /// own faces.
  SeamlessMap map;
  /// As in `QuadrangulationReport`.
  int lifted_vertices = 0;
  /// Those of the components on which no field gave a good grid, and which were made of triangles instead.
  int plain_quads = 0;
  /// Those of the components that have a `Layout`.
  int layout_quads = 0;
  /// The edges that lie on creases, and the vertices on corners.
  Features features = {};
  /// Those in which their connectivity is symmetric.
  std::vector<MirrorPlane> mirror_planes = {};
  /// Whether their positions are too.
  bool is_symmetric = false;
  /// Their UVs, unless none were asked for.
  std::optional<Atlas> atlas = {};
  /// Per quad, its group. Empty unless some of the input's border on each other.
  std::vector<int> groups = {};
  /// Ascending.
  std::vector<MergedGroup> merged_groups = {};
  /// By group, the share of its area that its quads have too much. A host may have what was merged into it.
  std::map<int, double> group_area_errors = {};
  /// Those that are off by over 5%. Absent unless the count could rise for their sake.
  std::optional<int> lost_groups = {};

  /// Those that miss their area by more than this share.
  int groups_off_by(double share) const;
  /// That of the map holds, the quads are sound, do not cross and have lost no group, and their atlas is valid.
  Certificate certificate() const;
};

}  // namespace subfield

/// @cond
template <>
struct std::tuple_size<subfield::SeamlessMap> : std::integral_constant<std::size_t, 3> {};

template <std::size_t Index>
struct std::tuple_element<Index, subfield::SeamlessMap>
    : std::tuple_element<Index,
                         const std::tuple<subfield::TriangleMesh, subfield::DirectionalField, subfield::CornerUVs>> {};
/// @endcond
