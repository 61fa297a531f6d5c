#include "subfield/formats/gltf/vertex_streams.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/colors.h"
#include "subfield/formats/io/text.h"

namespace subfield::gltf {
namespace {

/// As in `MeshOutput`.
struct Losses {
  Mentions& lost;
  Mentions& rounded;
};

double finite_or(double value, double otherwise) { return std::isfinite(value) ? value : otherwise; }

/// With the entries `value(row, column)`.
template <class Value>
VertexStream float_stream(std::string semantic, const CornerTable& given, std::size_t width, Losses losses,
                          const Value& value) {
  const std::size_t rows = row_count(given.table);
  VertexStream stream{std::move(semantic),
                      {given.domain, in_floats(make_table(NumberType::float64, rows, width, value), losses.rounded)}};
  for (std::size_t row = 0; row < rows; ++row) stream.present.push_back(!is_missing(given.table, row));
  return stream;
}

/// Normals and tangents must have unit length, and a tangent's fourth number is 1 or -1.
VertexStream direction_stream(const char* semantic, const CornerTable& given, Losses losses) {
  constexpr double near_enough = 1e-5;
  return float_stream(semantic, given, width_of(given.table), losses, [&](std::size_t row, std::size_t c) {
    if (c == 3) return entry(given.table, row, 3) < 0 ? -1.0 : 1.0;
    const double length =
        std::hypot(entry(given.table, row, 0), entry(given.table, row, 1), entry(given.table, row, 2));
    if (std::abs(length - 1) <= near_enough) return entry(given.table, row, c);
    if (std::abs(length - 1) > 100 * near_enough) losses.rounded.add("the lengths of the normals or tangents");
    return length > 0 && std::isfinite(length) ? entry(given.table, row, c) / length : (c == 2 ? 1.0 : 0.0);
  });
}

VertexStream uv_stream(int set, const CornerTable& given, Losses losses) {
  if (width_of(given.table) > 2) losses.lost.add("the third coordinate of the UVs");
  return float_stream(fmt::format("TEXCOORD_{}", set), given, 2, losses, [&](std::size_t row, std::size_t c) {
    const double value = finite_or(entry(given.table, row, c), 0);
    return c == 0 ? value : 1 - value;  // In glTF, v runs from the top of an image down.
  });
}

VertexStream color_stream(int set, const CornerTable& given, Losses losses) {
  const std::string semantic = fmt::format("COLOR_{}", set);
  if (given.table.type == NumberType::uint8 || given.table.type == NumberType::uint16) return {semantic, given, true};
  const double full = full_intensity(given.table);
  return float_stream(semantic, given, width_of(given.table), losses, [&](std::size_t row, std::size_t c) {
    const double value = finite_or(entry(given.table, row, c), full) / full;
    if (value < 0 || value > 1) losses.lost.add("colours beyond the range from 0 to 1");
    return std::clamp(value, 0.0, 1.0);
  });
}

/// A vertex's own attribute may have any of glTF's types but 32-bit integers.
VertexStream own_stream(const std::string& name, const CornerTable& given, Losses losses) {
  const std::string semantic = "_" + valid_utf8(name);
  if (size_of(given.table.type) < sizeof(float)) return {semantic, given};
  if (!is_real(given.table.type))
    losses.lost.add(fmt::format("the type of \"{}\", which becomes float", printable(name)));
  return float_stream(semantic, given, width_of(given.table), losses, [&](std::size_t row, std::size_t c) {
    if (!std::isfinite(entry(given.table, row, c)))
      losses.lost.add(fmt::format("the NaN or infinite values of \"{}\"", printable(name)));
    return finite_or(entry(given.table, row, c), 0);
  });
}

/// `name`, `name_1` and so on, up to the first that is absent.
std::vector<CornerTable> take_sets(PolygonMesh& mesh, const std::string& name, std::size_t least, std::size_t most) {
  std::vector<CornerTable> sets;
  while (auto set = mesh.take_for_corners(sets.empty() ? name : fmt::format("{}_{}", name, sets.size()), least, most))
    sets.push_back(std::move(*set));
  return sets;
}

}  // namespace

Dataset in_floats(const Dataset& table, Mentions& rounded) {
  Dataset floats = make_table(NumberType::float32, row_count(table), width_of(table),
                              [&](std::size_t row, std::size_t c) { return entry(table, row, c); });
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (floats.number(i) == table.number(i)) continue;
    rounded.add("digits beyond single precision");
    break;
  }
  return floats;
}

std::vector<VertexStream> take_vertex_streams(PolygonMesh& mesh, Mentions& lost, Mentions& rounded) {
  const Losses losses{lost, rounded};
  convert_colors(mesh.attributes, ColorSpace::linear);
  std::vector<VertexStream> streams;
  if (const auto normals = mesh.take_for_corners("normal", 3, 3))
    streams.push_back(direction_stream("NORMAL", *normals, losses));
  if (const auto tangents = mesh.take_for_corners("tangent", 4, 4))
    streams.push_back(direction_stream("TANGENT", *tangents, losses));
  const std::vector<CornerTable> uvs = take_sets(mesh, "uv", 2, 3);
  for (int set = 0; set < std::ssize(uvs); ++set) streams.push_back(uv_stream(set, uvs[set], losses));
  // Colours that a texture has too stay as the file's own attribute, by which no renderer multiplies.
  const std::vector<CornerTable> colors =
      mesh.attributes.colors_are_baked ? std::vector<CornerTable>() : take_sets(mesh, "color", 3, 4);
  for (int set = 0; set < std::ssize(colors); ++set) streams.push_back(color_stream(set, colors[set], losses));

  std::set<std::string> own;
  for (const auto& [key, table] : mesh.attributes.tables) {
    if (key.first != Domain::face && width_of(table) <= 4) own.insert(key.second);
  }
  for (const std::string& name : own)
    streams.push_back(own_stream(name, mesh.take_for_corners(name, 1, 4).value(), losses));
  return streams;
}

}  // namespace subfield::gltf
