#include "subfield/formats/export/export.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/export/mesh_export.h"
#include "subfield/formats/export/preparation.h"
#include "subfield/formats/field/codecs.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/hdf5/write.h"
#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/matrix/matrix_market.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/formats/paraview/paraview.h"
#include "subfield/formats/picture/render.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/quads/quad_surface.h"

namespace subfield {
namespace {

struct Request {
  const Record& record;
  const Path& path;
  const ExportOptions& options;
  OutputFiles& files;
  SideOutputs& beside;
  /// The attributes that the format could not hold.
  std::vector<std::string> lost = {};
  /// Whether a writer of meshes got the map as its UVs.
  bool has_map = false;

  OutputFile& file() { return files.add(path); }
};

void export_matrices(Request& r) {
  const std::string prefix = "/operators/";
  std::vector<std::string> names = matrix_paths(r.record);
  std::erase_if(names, [&](const std::string& path) { return !path.starts_with(prefix); });
  for (std::string& name : names) name.erase(0, prefix.size());
  std::string wanted = r.options.matrix.starts_with(prefix) ? r.options.matrix.substr(prefix.size()) : r.options.matrix;
  if (names.size() == 1 && wanted.empty()) wanted = names[0];
  if (!wanted.empty()) {
    if (std::find(names.begin(), names.end(), wanted) == names.end()) {
      throw InputError(fmt::format("there is no operator \"{}\"; there are {}", wanted, fmt::join(names, ", ")));
    }
    return write_matrix_market(r.file(), get_matrix(r.record, prefix + wanted));
  }
  const std::vector<std::string> file_names = r.beside.choose_names([&](const std::string& suffix) {
    std::vector<std::string> set = names;
    for (std::string& name : set) {
      std::replace(name.begin(), name.end(), '/', '.');
      name = fmt::format("{}{}.{}.mtx", r.path.stem().string(), suffix, name);
    }
    return set;
  });
  for (std::size_t i = 0; i < names.size(); ++i)
    write_matrix_market(r.beside.add(file_names[i]), get_matrix(r.record, prefix + names[i]), SideOutputs::signature);
}

/// A bare field has vectors and no mesh.
template <auto Write>
void export_vectors(Request& r) {
  const Dataset vectors = r.record.require("/field/vectors", Dataset::Type::float64, {Record::any, Record::any, 3});
  require_degree(static_cast<int>(vectors.shape[1]));
  Write(r.file(), static_cast<int>(vectors.shape[1]), vectors.as<Vec3>());
}

constexpr MeshWriter obj_writer{.write = write_obj, .holds_polygons = true, .holds_uvs = true, .shows_map = true};
constexpr MeshWriter off_writer{.write = write_off, .holds_polygons = true};
constexpr MeshWriter ply_writer{
    .write = write_ply, .holds_polygons = true, .holds_uvs = true, .uv_precision = Precision::single_if_safe};
constexpr MeshWriter stl_writer{.write = write_stl};
constexpr MeshWriter gltf_writer{
    .write = write_gltf, .holds_uvs = true, .shows_map = true, .uv_precision = Precision::single};
constexpr MeshWriter glb_writer{
    .write = write_glb, .holds_uvs = true, .shows_map = true, .uv_precision = Precision::single};

template <const MeshWriter& Writer>
void export_with(Request& r) {
  r.lost = export_mesh(r.record, Writer, r.file(), r.beside, r.options);
  r.has_map = writes_map(r.record, Writer);
}

template <auto Write>
void export_grid(Request& r) {
  const Scene scene(r.record);
  Grid grid(scene);
  if (!scene.quads) r.lost = grid.add_attributes(PolygonMesh(scene.mesh, get_attributes(r.record)));
  if (r.options.polygons && r.record.has("/polygons")) r.lost.emplace_back("the polygons");
  Write(r.file(), r.beside, scene, grid);
}

void export_matching(Request& r) {
  const TriangleMesh mesh = get_mesh(r.record);
  const bool is_plain = r.options.matching_layout == MatchingLayout::plain;
  (is_plain ? write_matching : write_directional_matching)(r.file(), mesh, get_field(r.record, mesh));
}

void export_sings(Request& r) {
  const DirectionalField field = get_field(r.record, get_mesh(r.record));
  write_sings(r.file(), field.n, field.singularities);
}

struct Format {
  const char* extension;
  /// The part that it is for.
  const char* needs;
  /// Prefixes of the parts that it holds.
  std::vector<std::string_view> holds;
  void (*write)(Request&);
};

const std::vector<Format>& formats() {
  static const std::vector<std::string_view> viewable{
      "/mesh", "/field", "/parameterization", "/hodge", "/spectrum", "/advection", "/emd"};
  static const std::vector<Format> all{
      {".obj", "/mesh", {"/mesh"}, export_with<obj_writer>},
      {".off", "/mesh", {"/mesh/faces"}, export_with<off_writer>},
      {".ply", "/mesh", {"/mesh"}, export_with<ply_writer>},
      {".stl", "/mesh", {"/mesh/faces"}, export_with<stl_writer>},
      {".gltf", "/mesh", {"/mesh/faces"}, export_with<gltf_writer>},
      {".glb", "/mesh", {"/mesh/faces"}, export_with<glb_writer>},
      {".h5", "/mesh", {"/"}, [](Request& r) { write_record(r.file(), r.record); }},
      {".vtu", "/mesh", viewable, export_grid<write_vtu>},
      {".xdmf", "/mesh", viewable, export_grid<write_xdmf>},
      {".png", "/mesh", {"/"}, [](Request& r) { r.file().write(render_png(Scene(r.record), r.options.picture)); }},
      {".rawfield", "/field", {"/field/vectors"}, export_vectors<write_rawfield>},
      {".rosy", "/field", {}, export_vectors<write_rosy>},
      {".matching", "/field", {"/field/matching"}, export_matching},
      {".sings", "/field", {"/field/singularities"}, export_sings},
      {".mtx", "/operators", {"/operators"}, export_matrices}};
  return all;
}

/// A format for meshes gets the quads, in the place of the mesh that they were made of.
std::string describe_loss_of_quads(const Record& record, const Format& format) {
  const std::string_view extension = format.extension;
  if (extension == ".stl" || extension == ".gltf" || extension == ".glb")
    return fmt::format("{} has only triangles, so each quad is split in two; .obj, .off and .ply keep quads",
                       extension);
  if (extension == ".h5" || extension == ".png" || !record.has("/parameterization")) return "";
  return fmt::format("{} holds the quads, and not the map that they come from; .h5 holds everything", extension);
}

std::string describe_loss(const Request& request, const Format& format) {
  const Record& record = request.record;
  if (record.has("/quads") && std::string_view(format.needs) == "/mesh") return describe_loss_of_quads(record, format);
  constexpr std::array<std::pair<std::string_view, std::string_view>, 11> parts{
      {{"/mesh/creases", "the creases"},
       {"/mesh/corners", "the corners"},
       {"/field/vectors", "the field's vectors"},
       {"/field/matching", "the matching"},
       {"/field/singularities", "the singularities"},
       {"/parameterization", "the UV parameterization"},
       {"/hodge", "the Hodge parts"},
       {"/spectrum", "the spectrum"},
       {"/advection", "the advected values"},
       {"/emd", "the densities"},
       {"/convergence", "the convergence errors"}}};
  std::vector<std::string> lost;
  for (const auto& part : parts) {
    const bool held = (part.first == "/parameterization" && request.has_map) ||
                      std::any_of(format.holds.begin(), format.holds.end(),
                                  [&](std::string_view prefix) { return part.first.starts_with(prefix); });
    // Nobody expects a field's file to hold the mesh.
    const bool is_beside_the_point = std::string_view(format.needs) != "/mesh" && part.first.starts_with("/mesh");
    if (!held && !is_beside_the_point && record.has(std::string(part.first))) lost.emplace_back(part.second);
  }
  if (format.holds.empty()) lost[0] = "any vector but each face's first (readers take the others to be its rotations)";
  lost.insert(lost.end(), request.lost.begin(), request.lost.end());
  return lost.empty() ? "" : fmt::format("{} cannot hold {}; .h5 holds everything", format.extension, short_list(lost));
}

/// Whether a file is the input, or one that the input names. Those are listed only once a name proves to be taken.
std::function<bool(const Path&)> input_test(const Path& input) {
  return [input, named = std::optional<std::vector<Path>>()](const Path& path) mutable {
    if (input.empty() || !identity_of(path)) return false;
    if (!named) named = side_files_of(input);
    return is_same_file(path, input) ||
           std::any_of(named->begin(), named->end(), [&](const Path& file) { return is_same_file(path, file); });
  };
}

SideOutputs::Policy side_policy(const ExportOptions& options) {
  const auto is_own_unsigned = [&written = options.written_before](const Path& path) {
    return is_unsigned_checker_library(path) ||
           std::any_of(written.begin(), written.end(), [&](const Path& file) { return is_same_file(path, file); });
  };
  return {options.is_spared ? options.is_spared : input_test(options.input), is_own_unsigned};
}

Exported write_all_files(const Record& record, const Path& path, const Format& format, const ExportOptions& options) {
  OutputFiles files;
  SideOutputs beside(files, path, side_policy(options));
  Request request{record, path, options, files, beside};
  format.write(request);
  beside.sign();
  Exported exported{files.paths(), describe_loss(request, format)};
  files.commit();
  if (options.tell) std::for_each(beside.notes().begin(), beside.notes().end(), options.tell);
  return exported;
}

}  // namespace

const std::vector<std::string>& export_extensions() {
  static const std::vector<std::string> extensions = [] {
    std::vector<std::string> list;
    for (const Format& format : formats()) list.emplace_back(format.extension);
    return list;
  }();
  return extensions;
}

void prepare_export(const Record& record, const char* needs, const Path& path, const ExportOptions& options) {
  if (!record.has(needs)) throw InputError(fmt::format("there is no {} to write to {}", needs + 1, path.string()));
  if (!options.input.empty() && is_same_file(path, options.input))
    throw InputError(fmt::format("{} is the input; write to another file", path.string()));
  remove_abandoned_files(link_target(path).parent_path());
}

Exported export_record(const Record& record, const std::filesystem::path& path, const ExportOptions& options) {
  const auto format = std::find_if(formats().begin(), formats().end(),
                                   [&](const Format& f) { return f.extension == extension_of(path); });
  if (format == formats().end()) {
    throw InputError(fmt::format("{}: the extension is not that of a format that is written; use one of {}",
                                 path.string(), fmt::join(export_extensions(), " ")));
  }
  prepare_export(record, format->needs, path, options);
  // Each attempt that fails has lost a name to another writer, which then has its file.
  constexpr int most_attempts = 100;
  for (int attempt = 1;; ++attempt) {
    try {
      return write_all_files(record, path, *format, options);
    } catch (const NameTaken&) {
      if (attempt == most_attempts) throw;
    }
  }
}

Exported write_mesh(const std::filesystem::path& path, const TriangleMesh& mesh, const CornerUVs& uv) {
  Record record;
  put_mesh(record, mesh);
  if (!uv.empty()) put_uvs(record, uv);
  return export_record(record, path);
}

Exported write_mesh(const std::filesystem::path& path, const QuadMesh& quads) {
  require_well_formed(quads);
  Record record;
  put_mesh(record, quad_surface(quads));  // Every record has triangles.
  put_quads(record, quads);
  return export_record(record, path);
}

}  // namespace subfield
