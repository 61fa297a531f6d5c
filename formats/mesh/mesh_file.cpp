#include "subfield/formats/mesh/mesh_file.h"

#include <map>

#include <fmt/format.h>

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

PolygonSoup read_soup(const Path& path) {
  static const std::map<std::string, decltype(&parse_obj)> parsers{
      {".obj", parse_obj}, {".off", parse_off}, {".ply", parse_ply}, {".stl", parse_stl}};
  require_readable(path);
  if (const auto parser = parsers.find(extension_of(path)); parser != parsers.end())
    return parser->second(path.string(), read_file(path));
  if (extension_of(path) != ".h5") {
    throw InputError(fmt::format("{}: the extension is not that of a mesh format; use .obj, .off, .ply, .stl or .h5",
                                 path.string()));
  }
  const Record record = read_record(path);
  return within(path.string(), [&] { return soup_of(record); });
}

}  // namespace

BuiltMesh import_mesh(const std::filesystem::path& path, const BuildOptions& options) {
  const PolygonSoup soup = read_soup(path);
  return within(path.string(), [&] { return build_mesh(soup, options); });
}

TriangleMesh read_mesh(const std::filesystem::path& path) { return import_mesh(path).mesh; }

}  // namespace subfield
