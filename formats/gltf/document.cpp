#include "subfield/formats/gltf/document.h"

#include <algorithm>

#include "subfield/formats/gltf/accessor.h"
#include "subfield/formats/gltf/schema.h"

namespace subfield::gltf {
namespace {

constexpr int vertex_target = 34962;
constexpr int index_target = 34963;

Json accessor_of(int view, const Dataset& table) {
  constexpr std::array shapes{"SCALAR", "VEC2", "VEC3", "VEC4"};
  return {{"bufferView", view},
          {"componentType", component_type_of(table.type).value()},
          {"count", row_count(table)},
          {"type", shapes.at(width_of(table) - 1)}};
}

}  // namespace

Document Document::empty() {
  Document document{{{"asset", {{"generator", "subfield"}, {"version", "2.0"}}}}, {}};
  document.json["scene"] = document.add("scenes", Json::object());
  return document;
}

int Document::add(const char* name, Json item) {
  json[name].push_back(std::move(item));
  return static_cast<int>(json[name].size()) - 1;
}

int Document::add_view(SharedArray<char> bytes, Json properties) {
  views.push_back(std::move(bytes));
  return add("bufferViews", std::move(properties));
}

int Document::add_indices(std::vector<int> indices) {
  const Shape shape{indices.size()};
  Dataset table = Dataset::of<int, int>(std::move(indices), shape, "");
  table.type = NumberType::uint32;
  return add("accessors", accessor_of(add_view(table.as<char>(), {{"target", index_target}}), table));
}

int Document::add_vertex_table(const Dataset& table, bool normalized) {
  const std::size_t row_size = width_of(table) * size_of(table.type);
  const std::size_t stride = (row_size + 3) / 4 * 4;  // The rows of vertices start at multiples of four bytes.
  Json properties{{"target", vertex_target}};
  SharedArray<char> bytes = table.as<char>();
  if (stride > row_size) {
    std::vector<char> padded(row_count(table) * stride);
    for (std::size_t row = 0; row < row_count(table); ++row)
      row_bytes(table, row).copy(&padded[row * stride], row_size);
    bytes = std::move(padded);
    properties["byteStride"] = stride;
  }
  Json accessor = accessor_of(add_view(std::move(bytes), std::move(properties)), table);
  if (normalized) accessor["normalized"] = true;
  return add("accessors", std::move(accessor));
}

UnusedData::UnusedData(Document& document)
    : document_(document), accessors_(survey("accessors")), views_(survey("bufferViews")) {}

UnusedData::List UnusedData::survey(const char* name) {
  List list{name, {}, static_cast<int>(document_.list(name).size())};
  for (const Json* reference : references_to(document_.json, name)) list.used.insert(whole_or(*reference));
  return list;
}

template <class Move>
std::vector<int> UnusedData::fill_gaps(const List& before, const Move& move) {
  const List after = survey(before.name);
  std::vector<int> gaps;
  std::ranges::set_difference(before.used, after.used, std::back_inserter(gaps));
  if (gaps.empty()) return gaps;
  Json& items = document_.json[before.name];
  std::map<int, int> moved_to;
  for (int last = after.size - 1; last >= before.size && !gaps.empty(); --last, gaps.pop_back()) {
    moved_to[last] = gaps.back();
    move(last, gaps.back());
    items[gaps.back()] = std::move(items[last]);
    items.erase(last);
  }
  for (Json* reference : references_to(document_.json, before.name)) {
    if (const auto moved = moved_to.find(whole_or(*reference)); moved != moved_to.end()) *reference = moved->second;
  }
  return gaps;
}

void UnusedData::drop() {
  // What stays in a gap is the least that the format allows.
  for (const int gap : fill_gaps(accessors_, [](int, int) {}))
    document_.json["accessors"][gap] = {
        {"componentType", component_type_of(NumberType::float32).value()}, {"count", 1}, {"type", "SCALAR"}};
  std::vector<SharedArray<char>>& views = document_.views;
  for (const int gap : fill_gaps(views_, [&](int from, int to) { views[to] = views[from]; })) {
    document_.json["bufferViews"][gap] = Json::object();
    views[gap] = std::vector<char>(1);
  }
  views.resize(document_.list("bufferViews").size());
}

}  // namespace subfield::gltf
