#include "subfield/formats/gltf/json.h"

#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield::gltf {
namespace {

/// Walking a tree that is deeper could overflow the stack.
void refuse_deep_nesting(std::string_view text) {
  constexpr int deepest = 100;
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\\') {
      ++i;
    } else if (text[i] == '"') {
      in_string = !in_string;
    } else if (!in_string) {
      depth += int{text[i] == '[' || text[i] == '{'} - int{text[i] == ']' || text[i] == '}'};
    }
    if (depth > deepest) throw InputError(fmt::format("its JSON is nested more than {} deep", deepest));
  }
}

template <class Tree>
Tree* follow_path(Tree* tree, std::string_view path) {
  for (const std::string_view key : split(path, '/')) {
    const auto found = tree->find(key);
    if (found == tree->end()) return nullptr;
    tree = &*found;
  }
  return tree;
}

}  // namespace

Json parse_json(std::string_view text) {
  refuse_deep_nesting(text);
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();  // It starts with a code in brackets, and may end with the input.
    const std::size_t start = cause.find("] ") + 2;
    throw InputError(fmt::format("it is not valid JSON: {}",
                                 printable(cause.substr(start, cause.find("; last read") - start).substr(0, 200))));
  }
}

const Json& part(const Json& json, std::string_view path) {
  static const Json absent;
  const Json* found = follow_path(&json, path);
  return found != nullptr ? *found : absent;
}

Json* find_part(Json& json, std::string_view path) { return follow_path(&json, path); }

}  // namespace subfield::gltf
