#pragma once

#include <string>
#include <string_view>

#include "subfield/formats/io/json.h"

/// A glTF file is kept as its JSON, so that what we do not understand of it stays.
namespace subfield::gltf {

/// Throws InputError, with the place.
Json parse_json(std::string_view text);

/// What lies at a path of keys such as "sparse/indices". Null if it is absent, and a loop over null has no turn.
const Json& part(const Json& json, std::string_view path);

/// Likewise, to be changed. Nothing is added: a null pointer stands for what is absent.
Json* find_part(Json& json, std::string_view path);

/// Each gives `otherwise` for what is absent, or of another type.
inline double number_or(const Json& json, double otherwise) {
  return json.is_number() ? json.get<double>() : otherwise;
}
inline std::string text_or(const Json& json, const char* otherwise = "") {
  return json.is_string() ? json.get<std::string>() : otherwise;
}
/// For an index, a count or an offset.
inline int whole_or(const Json& json, int otherwise = -1) {
  const double number = number_or(json, -1);
  return number >= 0 && number <= INT32_MAX ? static_cast<int>(number) : otherwise;
}
inline double number_or(const Json& array, std::size_t i, double otherwise) {
  return array.is_array() && i < array.size() ? number_or(array[i], otherwise) : otherwise;
}

/// Calls `visit(key, value)` for each member of each object in the tree.
template <class Tree, class Visit>
void for_each_member(Tree& tree, const Visit& visit) {
  if (!tree.is_structured()) return;
  for (auto member = tree.begin(); member != tree.end(); ++member) {
    if (tree.is_object()) visit(member.key(), *member);
    for_each_member(*member, visit);
  }
}

}  // namespace subfield::gltf
