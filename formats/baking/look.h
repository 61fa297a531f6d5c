#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/attributes/materials.h"
#include "subfield/formats/attributes/texture_uvs.h"
#include "subfield/formats/image/filtering.h"
#include "subfield/geometry/transfer/shading.h"
#include "subfield/geometry/transfer/surface_point.h"

namespace subfield {

/// The textures that do one thing in their materials are a *slot*, which has their keyword in lower case. All kinds of
/// normal and bump map are in one.
inline constexpr const char* colour_slot = "map_kd";
inline constexpr const char* normal_slot = "norm";
inline constexpr const char* occlusion_slot = "map_gltf_occlusion";

/// Empty if the statement is no texture that lies on UVs.
std::string slot_of(const MaterialStatement& statement);
Encoding encoding_of_slot(const std::string& slot);
bool is_slot_of_normals(const std::string& slot);

/// The materials of a mesh's faces, numbered from 0. Faces that have none share one without a name.
struct FaceMaterials {
  FaceMaterials(const MeshAttributes& attributes, int face_count);

  std::vector<Material> materials;
  std::vector<int> of_face;
};

/// The normals with which a mesh is shown: its file's, or else smooth ones but at sharp edges. A file that `is_faceted`
/// without any, as glTF is, gets its faces'.
Buffer<Vec3f> shading_normals(const TriangleMesh& mesh, const MeshAttributes& attributes, bool is_faceted);

/// The colours of its vertices, corners or faces, per corner and in linear light. Empty if it has none.
Buffer<Shade> corner_colours(const Topology& mesh, const MeshAttributes& attributes);

/// A material's texture, ready to be read at the points of a mesh.
struct LaidTexture {
  /// Where it is read, for each corner.
  std::shared_ptr<const Buffer<Eigen::Vector2f>> uv;
  std::shared_ptr<FilteredImage> image;
  std::array<Wrap, 2> wraps{};
  /// In texels. It is less than one for a texture that is not to be smoothed.
  float least_width = 1;
  /// Of a normal map.
  float strength = 1;
  std::shared_ptr<const Buffer<Tangent>> tangents = {};

  bool operator==(const LaidTexture&) const = default;
  /// Over a square of this many texels.
  Shade at(const SurfacePoint& point, float width) const {
    return image->mean_around(point.blend(*uv), std::max(width, least_width), wraps);
  }
};

/// How a mesh looks: its materials, with their textures decoded.
class Look {
 public:
  /// It decodes the textures of the faces' materials that `is_wanted`. Throws InputError, with its name, for one that
  /// is damaged or too large. One whose file was not found is left out.
  Look(const TriangleMesh& mesh, MeshAttributes attributes,
       const std::function<bool(const MaterialStatement&)>& is_wanted);

  const TriangleMesh& mesh() const { return mesh_; }
  const MeshAttributes& attributes() const { return attributes_; }
  const FaceMaterials& materials() const { return materials_; }

  struct Slot {
    explicit Slot(std::size_t materials) : textures(materials) {}

    /// Each material's, if it has one.
    std::vector<std::optional<LaidTexture>> textures;
    /// Per face that has one, how many of its texels a unit of length is.
    std::vector<float> densities;
  };
  const std::map<std::string, Slot>& slots() const { return slots_; }

  /// Before its textures are read for texels that are so long on the surface.
  void prepare_for(double texel_length);
  /// Before its normal maps are read, with the normals that they bend.
  void add_tangents(std::span<const Vec3f> normals);

 private:
  TriangleMesh mesh_;
  MeshAttributes attributes_;
  FaceMaterials materials_;
  std::map<std::string, Slot> slots_;
};

}  // namespace subfield
