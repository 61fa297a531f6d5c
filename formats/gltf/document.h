#pragma once

#include <tiny_gltf.h>

#include "subfield/formats/attributes/codec.h"

namespace subfield::gltf {

/// A file's model, with its buffers loaded. Its numbers have the right types, but its indices may be out of range.
struct Document {
  /// Throws InputError, which says that `user` refers to it, unless the list has this item.
  template <class T>
  const T& at(const std::vector<T>& list, int index, std::string_view kind, std::string_view user) const {
    if (index < 0 || index >= std::ssize(list)) refuse_index(index, list.size(), kind, user);
    return list[index];
  }

  /// The bytes of a buffer view.
  std::string_view view(int index, std::string_view user) const;

  [[noreturn]] static void refuse_index(int index, std::size_t count, std::string_view kind, std::string_view user);

  /// Without its buffers. Its images have only their name, and their `uri` or `bufferView`.
  tinygltf::Model model;
  std::vector<std::string> buffers;
};

/// What is not read is noted in `mesh`. Errors do not name the file.
Document load_document(std::string bytes, SideFiles& side_files, ParsedMesh& mesh);

/// The bytes of a `data:` URI; nothing for any other.
std::optional<std::string> embedded_bytes(const std::string& uri);

/// Has `side_files` find the buffers and the images, and reads none of them.
void find_side_files(std::string bytes, SideFiles& side_files);

/// From the accessors' counts, without loading a buffer. 0 if they make no sense.
double count_placed_faces(std::string bytes);

inline constexpr const char* texture_transform = "KHR_texture_transform";

}  // namespace subfield::gltf
