#pragma once

#include <optional>
#include <span>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"

/// @file
/// UVs that give each point of a surface a place of its own in a square texture, and their certificate.
namespace subfield {

/// In texels a side.
inline constexpr int usual_texture_size = 2048;
/// Likewise.
inline constexpr int largest_texture_size = 16'384;
/// In texels.
inline constexpr int widest_padding = 1024;

/// The texture for which an atlas is packed.
struct TextureOptions {
  /// In texels a side. By default `usual_texture_size`, doubled for as long as it cannot hold the charts.
  std::optional<int> size = {};
  /// The least gap between two charts, in texels. Half of it is left along the texture's border.
  int padding = 2;

  /// Throws InputError if either is out of range.
  void require_valid() const;
};

/// What is measured of an atlas, from its UVs alone.
struct AtlasQuality {
  /// The sets of faces that hang together in the texture.
  int charts = 0;
  /// Those whose image has no positive area.
  int flipped_faces = 0;
  /// Those on the outline of a chart that lie on another face. It is 0 only if no two faces overlap.
  int overlapping_faces = 0;
  /// Those on the outline of a chart that are nearer to another chart than the padding, or leave the unit square.
  int crowded_faces = 0;
  /// The share of the texture that the charts cover.
  double coverage = 0;
  /// 1 if all faces have their true shape and one scale (Sander et al., "Texture Mapping Progressive Meshes", 2001).
  double stretch_efficiency = 0;
  /// That on the surface, over the root of its area.
  double seam_length = 0;
  /// The share of that whose two sides differ by quarter turns and whole texels, so that no filter shows it.
  double seams_lined_up = 0;

  /// The share of the texels that the surface really gets.
  double texture_efficiency() const { return coverage * stretch_efficiency; }
  /// The certificate of an atlas.
  bool valid() const { return flipped_faces == 0 && overlapping_faces == 0 && crowded_faces == 0; }
};

/// Packed UVs, for triangles or for quads.
struct Atlas {
  /// Per corner, in the unit square.
  CornerUVs uv = {};
  /// In texels a side.
  int texture_size = usual_texture_size;
  /// As in `TextureOptions`.
  int padding = 0;
  /// Each face's chart, from 0.
  std::vector<int> chart = {};
  /// As `measured_atlas` gives it.
  AtlasQuality quality = {};
};

/// These UVs with their charts and their quality. `faults`, if given, gets the faces that are flipped or overlap.
/// Throws InputError unless there is a finite point for each corner.
Atlas measured_atlas(const TriangleMesh& mesh, const CornerUVs& uv, int texture_size, int padding,
                     std::vector<int>* faults = nullptr);
/// The same for quads, each of which counts as the triangles 0 1 2 and 0 2 3.
Atlas measured_atlas(const QuadMesh& quads, const CornerUVs& uv, int texture_size, int padding);

}  // namespace subfield
