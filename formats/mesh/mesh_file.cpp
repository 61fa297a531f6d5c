#include "subfield/formats/mesh/mesh_file.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/transfer.h"
#include "subfield/formats/cad/cad.h"
#include "subfield/formats/content.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/gltf/mapped_faces.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/cad_import.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/repair_report.h"
#include "subfield/formats/parts.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/repair/given_faces.h"
#include "subfield/geometry/within.h"

namespace subfield {
namespace {

struct MeshFormat {
  const char* extension;
  ParsedMesh (*parse)(const std::string&, std::string, SideFiles&);
  /// Null if it names no other file.
  void (*find_side_files)(const std::string&, std::string, SideFiles&);
};

/// Null for .h5, and for what is not a mesh.
const MeshFormat* mesh_format_of(const Path& path) {
  static constexpr std::array<MeshFormat, 9> all{{{".obj", parse_obj, find_obj_side_files},
                                                  {".off", parse_alone<parse_off>, nullptr},
                                                  {".ply", parse_ply, find_ply_side_files},
                                                  {".stl", parse_alone<parse_stl>, nullptr},
                                                  {".gltf", parse_gltf, find_gltf_side_files},
                                                  {".glb", parse_gltf, find_gltf_side_files},
                                                  {".step", parse_alone<parse_step>, nullptr},
                                                  {".stp", parse_alone<parse_step>, nullptr},
                                                  {".3mf", parse_alone<parse_3mf>, nullptr}}};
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
  parsed.features = get_features(record);
  parsed.exact = get_exact_model(record);
  return parsed;
}

/// A repair merges and copies vertices. Each edge and vertex that comes from one of the features is one.
TriangleMesh with_features_of_file(const BuiltMesh& built, const Features& given) {
  if (given.creases.empty() && given.corners.empty()) return built.mesh;
  const TriangleMesh& mesh = built.mesh;
  const SourceMap& source = built.source;
  const auto kept = [&](int v) {
    if (v < 0 || v >= std::ssize(source.vertex_to_mesh))
      throw InputError(
          fmt::format("a crease or a corner is at vertex {}, but the mesh has {}", v, source.vertex_to_mesh.size()));
    return source.vertex_to_mesh[v] < 0 ? -1 : source.vertices[source.vertex_to_mesh[v]];
  };
  std::set<VertexPair> creases;
  std::set<int> corners;
  for (const auto& [a, b] : given.creases) creases.insert({{kept(a), kept(b)}, {kept(b), kept(a)}});
  for (const int v : given.corners) corners.insert(kept(v));
  Features features;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (creases.contains({source.vertices[mesh.tail(h)], source.vertices[mesh.head(h)]}))
      features.creases.push_back({mesh.tail(h), mesh.head(h)});
  }
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    if (corners.contains(source.vertices[v])) features.corners.push_back(v);
  }
  return with_features(mesh, features);
}

/// A file, and the mesh that is built from it.
class MeshImport {
 public:
  MeshImport(const Path& path, const BuildOptions& options, const Path& assets = {})
      : parsed_(parse(path, assets)), built_(within(path.string(), [&] { return repair(options); })) {}
  MeshImport(ParsedMesh parsed, const BuildOptions& options) : parsed_(std::move(parsed)), built_(repair(options)) {}

  const BuiltMesh& built() const { return built_; }

  Imported to_record(const BuildOptions& options) && {
    Imported imported{{}, parsed_.notes};
    const bool unchanged = is_unchanged();
    if (!unchanged) follow_changes(imported);
    put_mesh(imported.record, built().mesh);
    put_source(imported.record, built().source);
    put_attributes(imported.record, parsed_.attributes);
    for (const Part part : {Part::polygons, Part::asset}) {
      if (unchanged) imported.record.copy(stored_, path_of(part));
    }
    if (std::optional<ExactModel>& exact = parsed_.exact) {
      exact->faces = gathered(exact->faces, built().source.faces);
      put_exact_model(imported.record, *exact);
    }
    const bool is_repaired = report_repairs(built_, imported);
    if (parsed_.asset && keep_asset(imported.record, options) && is_repaired)
      imported.notes.emplace_back("those repairs are of its surface; written as glTF again, the asset stays as it was");
    std::vector<std::string>& warnings = parsed_.warnings;
    if (!parsed_.unread.items().empty()) warnings.push_back("not kept: " + short_list(parsed_.unread.items()));
    imported.notes.insert(imported.notes.end(), warnings.begin(), warnings.end());
    if (!warnings.empty()) imported.record.set_text("warnings", fmt::format("{}", fmt::join(warnings, "\n")));
    return imported;
  }

 private:
  static ParsedMesh parse_with_side_files(const MeshFormat& format, const Path& path, const Path& assets) {
    SideFiles side_files(path, assets);
    ParsedMesh parsed = format.parse(path.string(), read_input(path), side_files);
    if (!side_files.failures().empty())
      parsed.warnings.push_back("files that it names are left out: " + short_list(side_files.failures()));
    return parsed;
  }

  ParsedMesh parse(const Path& path, const Path& assets) {
    require_readable(path);
    if (const MeshFormat* format = mesh_format_of(path)) return parse_with_side_files(*format, path, assets);
    if (format_of(path) != ".h5") {
      throw InputError(
          fmt::format("{}: the extension is not that of a mesh format; use .obj, .off, .ply, .stl, .gltf, .glb, .step, "
                      ".stp, .3mf or .h5, with or without .gz",
                      path.string()));
    }
    stored_ = read_record(path);
    return within(path.string(), [&] { return mesh_of(stored_); });
  }

  BuiltMesh repair(const BuildOptions& options) const {
    const std::vector<std::string>& others = parsed_.asset ? parsed_.asset->beyond_surface : parsed_.unread.items();
    if (parsed_.soup.polygon_count() == 0 && !others.empty())
      throw InputError(fmt::format("it has no faces; {} make no surface", short_list(others)));
    // A second repair could cut the mesh in another way, and the asset would then no longer fit it.
    if (!options.weld && get_asset(stored_)) {
      const TriangleMesh mesh = get_mesh(stored_);
      return {mesh, SourceMap::identity(mesh.vertex_count(), mesh.face_count()), {}};
    }
    BuiltMesh repaired = repair_soup(parsed_.soup, options, parsed_.traits);
    repaired.mesh = with_features_of_file(repaired, parsed_.features);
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

  /// An asset is written as it was, with no repair. So one whose gaps the user has asked to close gives way to its
  /// mesh. Returns whether it is kept.
  bool keep_asset(Record& record, const BuildOptions& options) {
    const RepairCounts& repairs = built_.repairs;
    if (options.weld && repairs.welded_vertices + repairs.t_junctions > 0) {
      for (const std::string& part : parsed_.asset->beyond_surface) parsed_.unread.add(part);
      return false;
    }
    put_asset(record, *parsed_.asset);
    return true;
  }

  /// The back of a sheet is a loss if it can look other than its front.
  void mention_dropped_backs() {
    const auto is_seen = [](const auto& table) {
      return table.first.second == "material" || table.first.second == "color";
    };
    if (built().repairs.duplicate_faces == 0 || std::ranges::none_of(parsed_.attributes.tables, is_seen)) return;
    const std::string backs = look_of_backs(built().repairs.duplicate_faces);
    parsed_.asset ? parsed_.asset->beyond_surface.push_back(backs) : parsed_.unread.add(backs);
  }

  void follow_changes(Imported& imported) {
    mention_dropped_backs();
    for (const std::string& part : describe_asset(stored_)) parsed_.unread.add(part);
    if (has(stored_, Part::polygons)) parsed_.unread.add("the polygons, as their triangles were repaired");
    const bool has_polygons = built().repairs.triangulated_polygons > 0;
    if (!has_polygons && parsed_.attributes.tables.empty()) return;
    const std::vector<CornerOrigin> origins = corner_origins(parsed_.soup, built());
    parsed_.attributes = follow_repair(std::move(parsed_.attributes), parsed_.soup, built(), origins);
    if (!has_polygons) return;
    const auto polygons = std::make_shared<const Polygons>(trace_polygons(parsed_.soup, built(), origins));
    put_polygons(imported.record, polygons);
    if (polygons->torn > 0)
      parsed_.unread.add(
          fmt::format("{} polygons that the repair took apart, but for their triangles", polygons->torn));
  }

  /// Empty unless the file is a `.h5`.
  Record stored_;
  ParsedMesh parsed_;
  BuiltMesh built_;
};

}  // namespace

BuiltMesh import_mesh(const std::filesystem::path& path, const BuildOptions& options) {
  return MeshImport(path, options).built();
}

TriangleMesh read_mesh(const std::filesystem::path& path) { return import_mesh(path).mesh; }

Imported import_record(const std::filesystem::path& path, const BuildOptions& options,
                       const std::filesystem::path& assets) {
  return MeshImport(path, options, assets).to_record(options);
}

Imported import_soup(PolygonSoup soup, const BuildOptions& options) {
  ParsedMesh parsed;
  parsed.soup = std::move(soup);
  return MeshImport(std::move(parsed), options).to_record(options);
}

Record tessellated_anew(const ExactModel& model, double deflection) {
  return MeshImport(tessellated(model, deflection), {}).to_record({}).record;
}

std::optional<Record> with_faces_of_asset(const Record& record) {
  std::optional<Asset> asset = get_asset(record);
  if (!asset) return std::nullopt;
  const MeshAttributes given = get_attributes(record);
  ParsedMesh scene = scene_of_asset(*asset, given.textures);
  const TriangleMesh mesh = get_mesh(record);
  const SourceMap source = get_asset_source(record, mesh);
  gltf::require_made_of(scene.soup, mesh, source);
  const std::optional<BuiltMesh> built = with_faces_as_given(scene.soup, {mesh, source, {}});
  if (!built) return std::nullopt;

  scene.attributes.library = given.library;
  scene.attributes.textures = given.textures;
  std::erase_if(asset->beyond_surface, is_look_of_backs);
  Record whole;
  put_mesh(whole, built->mesh);
  put_source(whole, built->source);
  put_attributes(whole,
                 follow_repair(std::move(scene.attributes), scene.soup, *built, corner_origins(scene.soup, *built)));
  put_asset(whole, *asset);
  return whole;
}

std::vector<std::filesystem::path> side_files_of(const std::filesystem::path& path,
                                                 const std::filesystem::path& assets) {
  const MeshFormat* format = mesh_format_of(path);
  if (format == nullptr || format->find_side_files == nullptr) return {};
  try {
    if (extension_of(path) == ".obj" && !obj_may_name_files(path)) return {};
    SideFiles side_files(path, assets);
    format->find_side_files(path.string(), read_input(path), side_files);
    return side_files.found();
  } catch (const InputError&) {
    return {};  // The import will tell why.
  }
}

}  // namespace subfield
