#include "subfield/formats/mesh/mesh_file.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/io/within.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/record.h"

namespace subfield {
namespace {

PolygonSoup soup_of(const Record& record) {
  const auto points = record.require("/mesh/vertices", Dataset::Type::float64, {Record::any, 3}).as<Vec3>();
  PolygonSoup soup;
  soup.vertices.assign(points.begin(), points.end());
  for (const Face& face : record.require("/mesh/faces", Dataset::Type::int32, {Record::any, 3}).as<Face>()) {
    soup.corners.insert(soup.corners.end(), face.begin(), face.end());
    soup.close_polygon();
  }
  return soup;
}

/// With the record's creases and corners.
BuiltMesh build_from_record(const Record& record, const BuildOptions& options) {
  BuiltMesh built = build_mesh(soup_of(record), options);
  Features features = get_features(record);
  const auto renumber = [&](int& v) {
    if (v >= 0 && v < std::ssize(built.source.vertex_to_mesh)) v = built.source.vertex_to_mesh[v];
  };
  for (VertexPair& crease : features.creases) std::for_each(crease.begin(), crease.end(), renumber);
  std::for_each(features.corners.begin(), features.corners.end(), renumber);
  built.mesh = with_features(built.mesh, features);
  return built;
}

}  // namespace

BuiltMesh import_mesh(const std::filesystem::path& path, const BuildOptions& options) {
  static const std::map<std::string, decltype(&parse_obj)> parsers{
      {".obj", parse_obj}, {".off", parse_off}, {".ply", parse_ply}, {".stl", parse_stl}};
  require_readable(path);
  if (const auto parser = parsers.find(extension_of(path)); parser != parsers.end()) {
    const PolygonSoup soup = parser->second(path.string(), read_file(path));
    return within(path.string(), [&] { return build_mesh(soup, options); });
  }
  if (extension_of(path) != ".h5") {
    throw InputError(fmt::format("{}: the extension is not that of a mesh format; use .obj, .off, .ply, .stl or .h5",
                                 path.string()));
  }
  const Record record = read_record(path);
  return within(path.string(), [&] { return build_from_record(record, options); });
}

TriangleMesh read_mesh(const std::filesystem::path& path) { return import_mesh(path).mesh; }

}  // namespace subfield
