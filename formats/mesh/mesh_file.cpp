#include "subfield/formats/mesh/mesh_file.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/transfer.h"
#include "subfield/formats/content.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/io/within.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/repair_report.h"

namespace subfield {
namespace {

struct MeshFormat {
  const char* extension;
  ParsedMesh (*parse)(const std::string&, std::string);
  /// Null if it names no other file.
  std::vector<Path> (*side_files)(const std::string&, std::string);
};

/// Null for .h5, and for what is not a mesh.
const MeshFormat* mesh_format_of(const Path& path) {
  static constexpr std::array<MeshFormat, 6> all{{{".obj", parse_obj, obj_side_files},
                                                  {".off", parse_off, nullptr},
                                                  {".ply", parse_ply, ply_side_files},
                                                  {".stl", parse_stl, nullptr},
                                                  {".gltf", parse_gltf, gltf_side_files},
                                                  {".glb", parse_gltf, gltf_side_files}}};
  const auto* found =
      std::find_if(all.begin(), all.end(), [&](const MeshFormat& f) { return f.extension == format_of(path); });
  return found == all.end() ? nullptr : found;
}

ParsedMesh mesh_of(const Record& record) {
  const auto points = record.require("/mesh/vertices", Dataset::Type::float64, {Record::any, 3}).as<Vec3>();
  ParsedMesh parsed;
  parsed.soup.vertices.assign(points.begin(), points.end());
  for (const Face& face : record.require("/mesh/faces", Dataset::Type::int32, {Record::any, 3}).as<Face>()) {
    parsed.soup.corners.insert(parsed.soup.corners.end(), face.begin(), face.end());
    parsed.soup.close_polygon();
  }
  parsed.attributes = get_attributes(record);
  return parsed;
}

Features renumbered(Features features, const SourceMap& source) {
  const auto renumber = [&](int& v) {
    if (v >= 0 && v < std::ssize(source.vertex_to_mesh)) v = source.vertex_to_mesh[v];
  };
  for (VertexPair& crease : features.creases) std::for_each(crease.begin(), crease.end(), renumber);
  std::for_each(features.corners.begin(), features.corners.end(), renumber);
  return features;
}

/// A file, and the mesh that is built from it.
class MeshImport {
 public:
  MeshImport(const Path& path, const BuildOptions& options)
      : parsed_(parse(path)), repaired_(within(path.string(), [&] { return repair(options); })) {}
  MeshImport(ParsedMesh parsed, const BuildOptions& options) : parsed_(std::move(parsed)), repaired_(repair(options)) {}

  const BuiltMesh& built() const { return repaired_.built; }

  Imported to_record() && {
    Imported imported{{}, parsed_.notes};
    const bool unchanged = is_unchanged();
    if (!unchanged) follow_changes(imported);
    put_mesh(imported.record, built().mesh);
    put_source(imported.record, built().source);
    put_attributes(imported.record, parsed_.attributes);
    if (unchanged) imported.record.copy(stored_, "/polygons");
    report_repairs(repaired_, imported);
    if (!parsed_.unread.items().empty()) imported.notes.push_back("not kept: " + short_list(parsed_.unread.items()));
    return imported;
  }

 private:
  ParsedMesh parse(const Path& path) {
    require_readable(path);
    if (const MeshFormat* format = mesh_format_of(path)) return format->parse(path.string(), read_input(path));
    if (format_of(path) != ".h5") {
      throw InputError(
          fmt::format("{}: the extension is not that of a mesh format; use .obj, .off, .ply, .stl, .gltf, .glb or .h5, "
                      "with or without .gz",
                      path.string()));
    }
    stored_ = read_record(path);
    return within(path.string(), [&] { return mesh_of(stored_); });
  }

  RepairedMesh repair(const BuildOptions& options) const {
    if (parsed_.soup.polygon_count() == 0 && !parsed_.unread.items().empty())
      throw InputError(fmt::format("it has no faces; {} make no surface", short_list(parsed_.unread.items())));
    RepairedMesh repaired = repair_soup(parsed_.soup, options, parsed_.traits);
    repaired.built.mesh = with_features(repaired.built.mesh, renumbered(get_features(stored_), repaired.built.source));
    return repaired;
  }

  bool is_unchanged() const {
    const PolygonSoup& soup = parsed_.soup;
    const TriangleMesh& mesh = built().mesh;
    return std::ssize(soup.vertices) == mesh.vertex_count() && soup.polygon_count() == mesh.face_count() &&
           std::ssize(soup.corners) == mesh.halfedge_count() &&
           std::equal(soup.vertices.begin(), soup.vertices.end(), mesh.positions().begin()) &&
           std::memcmp(soup.corners.data(), mesh.faces().data(), soup.corners.size() * sizeof(int)) == 0;
  }

  void follow_changes(Imported& imported) {
    if (stored_.has("/polygons")) parsed_.unread.add("the polygons, as their triangles were repaired");
    const bool has_polygons = built().repairs.triangulated_polygons > 0;
    if (!has_polygons && parsed_.attributes.tables.empty()) return;
    const std::vector<CornerOrigin> origins = corner_origins(parsed_.soup, built());
    parsed_.attributes = follow_repair(std::move(parsed_.attributes), parsed_.soup, built(), origins);
    if (!has_polygons) return;
    const Polygons polygons = trace_polygons(parsed_.soup, built(), origins);
    put_polygons(imported.record, polygons);
    if (polygons.torn > 0)
      parsed_.unread.add(fmt::format("{} polygons that the repair took apart, but for their triangles", polygons.torn));
  }

  /// Empty unless the file is a `.h5`.
  Record stored_;
  ParsedMesh parsed_;
  RepairedMesh repaired_;
};

}  // namespace

BuiltMesh import_mesh(const std::filesystem::path& path, const BuildOptions& options) {
  return MeshImport(path, options).built();
}

TriangleMesh read_mesh(const std::filesystem::path& path) { return import_mesh(path).mesh; }

Imported import_record(const std::filesystem::path& path, const BuildOptions& options) {
  return MeshImport(path, options).to_record();
}

Imported import_soup(PolygonSoup soup, const BuildOptions& options) {
  ParsedMesh parsed;
  parsed.soup = std::move(soup);
  return MeshImport(std::move(parsed), options).to_record();
}

std::vector<std::filesystem::path> side_files_of(const std::filesystem::path& path) {
  const MeshFormat* format = mesh_format_of(path);
  if (format == nullptr || format->side_files == nullptr) return {};
  try {
    if (extension_of(path) == ".obj" && !obj_may_name_files(path)) return {};
    return format->side_files(path.string(), read_input(path));
  } catch (const InputError&) {
    return {};  // The import will tell why.
  }
}

}  // namespace subfield
