#pragma once

#include <functional>

#include "subfield/formats/attributes/materials.h"

namespace subfield {

/// The files that go with a mesh file that is being written.
class Companions {
 public:
  /// `list_spared` gives the files that must not be replaced. It is asked only if a name is taken.
  Companions(OutputFiles& files, Path mesh_file, std::function<std::vector<Path>()> list_spared)
      : files_(files), mesh_file_(std::move(mesh_file)), list_spared_(std::move(list_spared)) {}

  /// The mesh file's stem, as one word of an OBJ or MTL statement.
  std::string stem() const;

  /// Writes a file beside the mesh file, and returns its name. That is `name`, with a number if a different file
  /// has it already. Only `<stem>.mtl` and `<stem>_checker.png` are replaced, as they belong to the mesh file.
  std::string add(const std::string& name, std::string_view bytes);

  /// Writes the textures that the materials name, and changes those names to the files'. Takes them from `attributes`.
  void add_textures(std::vector<Material>& materials, MeshAttributes& attributes);

 private:
  bool is_spared(const Path& path);

  OutputFiles& files_;
  Path mesh_file_;
  std::function<std::vector<Path>()> list_spared_;
  std::optional<std::vector<Path>> spared_;
};

}  // namespace subfield
