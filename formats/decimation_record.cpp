#include "subfield/formats/decimation_record.h"

#include "subfield/formats/content.h"

namespace subfield {
namespace {

constexpr std::string_view original_group = "/decimation/original";

/// Copies all that is below the group `from` to below the group `to`. The root is the empty name.
void copy_below(const Record& source, std::string_view from, Record& target, std::string_view to) {
  const auto copy_items = [&](const auto& items, auto& copies) {
    for (const auto& [path, item] : items) {
      if (path != "/" && path.starts_with(std::string(from) + "/"))
        copies[std::string(to) + path.substr(from.size())] = item;
    }
  };
  copy_items(source.datasets, target.datasets);
  copy_items(source.attributes, target.attributes);
}

std::vector<int> get_integers(const Record& record, const std::string& path, std::size_t size) {
  const SharedArray<int> values = record.require(path, Dataset::Type::int32, {size}).as<int>();
  return {values.begin(), values.end()};
}

}  // namespace

void put_decimation(Record& record, const Decimation& decimation, const Record& original) {
  record.datasets["/mesh/original_vertices"] = Dataset::of<int, int>(
      decimation.vertices, {decimation.vertices.size()}, "For each vertex, its number in the mesh that was decimated");
  record.datasets["/decimation/collapses"] = Dataset::of<int>(
      decimation.collapses, {decimation.collapses.size(), 4},
      "In order: the vertex removed, the one kept, and the apexes to the left and right (or -1), K x 4");
  record.datasets["/decimation/pass_ends"] = Dataset::of<int, int>(decimation.pass_ends, {decimation.pass_ends.size()},
                                                                   "Where each pass of independent collapses ends");
  copy_below(original, "", record, original_group);
}

Decimation get_decimation(const Record& record) {
  const TriangleMesh mesh = get_mesh(record);
  return {mesh, get_integers(record, "/mesh/original_vertices", mesh.vertex_count()),
          record.require("/decimation/collapses", Dataset::Type::int32, {Record::any, 4}).as<Collapse>(),
          get_integers(record, "/decimation/pass_ends", Record::any)};
}

Record get_original(const Record& record) {
  Record original;
  copy_below(record, original_group, original, "");
  return original;
}

bool is_decimated(const Record& record) { return record.has("/mesh/original_vertices"); }

void mark_as_unwrapped(Record& record) {
  record.datasets["/mesh/unwrapped"] = Dataset::of<int, int>(
      std::vector{1}, {}, "1: this is the user's own mesh, which exports write with its polygons and materials");
}

bool is_unwrapped(const Record& record) { return record.has("/mesh/unwrapped"); }

}  // namespace subfield
