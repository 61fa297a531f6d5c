#pragma once

#include <set>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/gltf/json.h"

namespace subfield::gltf {

/// The numbers of the format that stand for themselves.
namespace mode {
inline constexpr int triangles = 4;
inline constexpr int strip = 5;
inline constexpr int fan = 6;
}  // namespace mode

/// A glTF file in memory. Its JSON has passed `check_schema`.
struct Document {
  /// With one scene, and nothing in it.
  static Document empty();

  const Json& list(std::string_view name) const { return part(json, name); }
  const Json& at(std::string_view name, int index) const { return list(name).at(index); }

  /// Each returns the number of what it adds.
  int add(const char* name, Json item);
  int add_view(SharedArray<char> bytes, Json properties = Json::object());
  int add_indices(std::vector<int> indices);
  /// The table is 1 to 4 wide, in a type that glTF has.
  int add_vertex_table(const Dataset& table, bool normalized = false);

  template <class Visit>
  void for_each_primitive(const Visit& visit) {
    for (std::size_t m = 0; m < list("meshes").size(); ++m) {
      for (Json& primitive : json["meshes"][m]["primitives"]) visit(primitive);
    }
  }

  /// Where a buffer view lies in a buffer is not said here, but only when the file is written.
  Json json;
  /// The bytes of each buffer view.
  std::vector<SharedArray<char>> views;
};

/// Lets go of the accessors and buffer views that an edit leaves unused. An extension that we do not know may hold
/// their numbers, so none that stays gets another: what the edit has added moves into the gaps.
class UnusedData {
 public:
  /// Before the edit.
  explicit UnusedData(Document& document);
  /// After it.
  void drop();

 private:
  struct List {
    const char* name;
    std::set<int> used;
    int size;
  };

  List survey(const char* name);
  /// `move(from, to)` is told of each item that moves. Returns the gaps that are left.
  template <class Move>
  std::vector<int> fill_gaps(const List& before, const Move& move);

  Document& document_;
  List accessors_;
  List views_;
};

}  // namespace subfield::gltf
