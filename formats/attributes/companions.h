#pragma once

#include "subfield/formats/attributes/materials.h"
#include "subfield/formats/io/side_outputs.h"

namespace subfield {

/// The materials and textures that go with a mesh file that is being written.
class Companions {
 public:
  explicit Companions(SideOutputs& beside) : beside_(beside) {}

  /// The mesh file's stem, as one word of an OBJ or MTL statement.
  std::string stem() const;

  /// Writes the textures that the materials name, and changes those names to the files'. Takes them from `attributes`.
  void add_textures(std::vector<Material>& materials, MeshAttributes& attributes);

  /// The same, and an MTL file with the materials, whose name it returns.
  std::string add_library(std::vector<Material> materials, MeshAttributes& attributes);

 private:
  SideOutputs& beside_;
};

}  // namespace subfield
