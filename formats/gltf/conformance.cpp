#include "subfield/formats/gltf/conformance.h"

#include <algorithm>

#include "subfield/formats/gltf/pose.h"
#include "subfield/formats/gltf/texture_settings.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield::gltf {
namespace {

int uv_sets_needed(const Document& document, const Json& primitive) {
  int sets = 0;
  for (int set = 0; set < most_uv_sets; ++set) {
    if (primitive.at("attributes").contains(uv_semantic(set))) sets = set + 1;
  }
  if (!primitive.contains("material")) return sets;
  for_each_texture_reference(document.at("materials", primitive.at("material")),
                             [&](const std::string&, const Json& reference) {
                               sets = std::max(sets, std::min(uv_set_in(reference), most_uv_sets - 1) + 1);
                             });
  return sets;
}

/// Nothing if they are of unit length already. One without a direction points along z.
std::optional<Dataset> unit_normals(const Accessor& normals) {
  constexpr double near_enough = 1e-4;
  if (!is_real(normals.type()) || normals.width() != 3) return std::nullopt;
  const auto normal = [&](int row) {
    return Vec3(normals.value(row, 0), normals.value(row, 1), normals.value(row, 2));
  };
  int row = 0;
  while (row < normals.count() && std::abs(normal(row).norm() - 1) <= near_enough) ++row;
  if (row == normals.count()) return std::nullopt;
  require_memory(1.0 * sizeof(Vec3) * normals.count(), "its normals");
  return make_table(NumberType::float32, normals.count(), 3, [&](std::size_t i, std::size_t c) {
    const Vec3 given = normal(static_cast<int>(i));
    return (given.allFinite() && !given.isZero(0) ? given.normalized() : Vec3::UnitZ())[static_cast<Eigen::Index>(c)];
  });
}

void set_bounds(Document& document, int accessor) {
  const Accessor values(document, accessor);
  std::vector least(values.width(), std::numeric_limits<double>::infinity());
  std::vector most(values.width(), -std::numeric_limits<double>::infinity());
  for (int row = 0; row < values.count(); ++row) {
    for (int c = 0; c < values.width(); ++c) {
      const double value = values.stored_value(row, c);
      if (!std::isfinite(value)) continue;
      least[c] = std::min(least[c], value);
      most[c] = std::max(most[c], value);
    }
  }
  if (!std::ranges::equal(least, most, std::less_equal())) return;
  document.json["accessors"][accessor]["min"] = least;
  document.json["accessors"][accessor]["max"] = most;
}

}  // namespace

void complete_uv_sets(Document& document) {
  document.for_each_primitive([&](Json& primitive) {
    Json& attributes = primitive["attributes"];
    if (!attributes.contains("POSITION")) return;
    for (int set = uv_sets_needed(document, primitive) - 1; set >= 0; --set) {
      if (attributes.contains(uv_semantic(set))) continue;
      const int rows = vertex_count(document, primitive);
      require_memory(2.0 * sizeof(float) * rows, "its UVs");
      attributes[uv_semantic(set)] =
          document.add_vertex_table(make_table(NumberType::float32, rows, 2, [](auto, auto) { return 0; }));
    }
  });
}

void normalize_normals(Document& document) {
  UnusedData unused(document);
  std::map<int, int> replacements;
  document.for_each_primitive([&](Json& primitive) {
    Json* normals = find_part(primitive, "attributes/NORMAL");
    if (normals == nullptr) return;
    const auto [entry, is_new] = replacements.try_emplace(whole_or(*normals), whole_or(*normals));
    if (const auto table = is_new ? unit_normals(Accessor(document, entry->first)) : std::nullopt)
      entry->second = document.add_vertex_table(*table);
    *normals = entry->second;
  });
  unused.drop();
}

void renew_bounds(Document& document) {
  std::set<int> bounded;
  document.for_each_primitive([&](const Json& primitive) {
    bounded.insert(whole_or(part(primitive, "attributes/POSITION")));
    for (const Json& target : part(primitive, "targets")) bounded.insert(whole_or(part(target, "POSITION")));
  });
  for (int i = 0; i < std::ssize(document.list("accessors")); ++i) {
    const Json& accessor = document.at("accessors", i);
    // One without a buffer view may have billions of rows, nearly all zero.
    const bool has_bounds = accessor.contains("min") || accessor.contains("max");
    if (has_bounds ? accessor.contains("bufferView") : bounded.contains(i)) set_bounds(document, i);
  }
}

}  // namespace subfield::gltf
