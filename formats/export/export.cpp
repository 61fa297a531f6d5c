#include "subfield/formats/export/export.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/export/mesh_export.h"
#include "subfield/formats/field/codecs.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/hdf5/write.h"
#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/matrix/matrix_market.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/formats/paraview/paraview.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/formats/results/operators.h"
#include "subfield/formats/solver/solver.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/directional_field.h"

namespace subfield {
namespace {

struct Request {
  const Record& record;
  const Path& path;
  const ExportOptions& options;
  OutputFiles& files;
  SideOutputs& beside;
  /// From a writer of meshes.
  MeshReport report = {};

  OutputFile& file() { return files.add(path); }
};

void export_matrices(Request& r) {
  const std::vector<std::string> names = operator_names(r.record);
  const std::string wanted = names.size() == 1 && r.options.matrix.empty() ? names[0] : r.options.matrix;
  if (!wanted.empty()) {
    const auto is_wanted = [&](const std::string& name) {
      return wanted == name || wanted == path_of(Part::operators) + ("/" + name);
    };
    const auto name = std::ranges::find_if(names, is_wanted);
    if (name == names.end())
      throw InputError(fmt::format("there is no operator \"{}\"; there are {}", wanted, fmt::join(names, ", ")));
    return write_matrix_market(r.file(), get_operator(r.record, *name));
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
    write_matrix_market(r.beside.add(file_names[i]), get_operator(r.record, names[i]), SideOutputs::signature);
}

/// A bare field has vectors and no mesh.
template <auto Write>
void export_vectors(Request& r) {
  const Dataset vectors =
      r.record.require(path_of(Part::vectors), Dataset::Type::float64, {Record::any, Record::any, 3});
  require_degree(static_cast<int>(vectors.shape[1]));
  Write(r.file(), static_cast<int>(vectors.shape[1]), vectors.as<Vec3>());
}

constexpr MeshWriter obj_writer{.write = write_obj,
                                .holds_polygons = true,
                                .uv_sets = UvSets::one,
                                .shows_map = true,
                                .shares_vertices_on_seams = true};
constexpr MeshWriter off_writer{.write = write_off, .holds_polygons = true};
constexpr MeshWriter ply_writer{
    .write = write_ply, .holds_polygons = true, .uv_sets = UvSets::one, .float_origin = Complex(0, 0)};
constexpr MeshWriter stl_writer{.write = write_stl};
template <auto Write>
constexpr MeshWriter deck_writer{.write = Write, .holds_polygons = true, .is_deck = true};
// glTF stores 1 - v.
constexpr MeshWriter gltf_writer{.write = write_gltf,
                                 .holds_asset = true,
                                 .uv_sets = UvSets::several,
                                 .shows_map = true,
                                 .float_origin = Complex(0, 1),
                                 .shares_vertices_on_seams = true,
                                 .holds_tangents = true};

template <const MeshWriter& Writer>
void export_with(Request& r) {
  r.report = export_mesh(r.record, Writer, r.file(), r.beside, r.options);
}

/// `LargestCell` is the most corners that the format's readers take.
template <auto Write, int LargestCell>
void export_grid(Request& r) {
  const Scene scene(r.record);
  Grid grid(scene);
  if (!scene.quads && !scene.streamlines) {
    r.report.has_atlas = has(r.record, Part::atlas);
    PolygonMesh mesh(scene.mesh,
                     r.report.has_atlas ? attributes_with_atlas(r.record, scene.mesh, true) : get_attributes(r.record));
    const bool with_polygons = wants_polygons(r.record, r.options);
    if (with_polygons && grid.arrays.empty()) {  // Any that it has are of the triangles.
      PolygonMesh whole(scene.mesh, mesh.attributes, get_polygons(r.record, scene.mesh));
      if (whole.largest_face() <= LargestCell) mesh = std::move(whole);
    }
    r.report.lost = grid.add_attributes(mesh);
    if (with_polygons && mesh.largest_face() == 3) r.report.lost.emplace_back("the polygons");
    std::ranges::copy(describe_asset(r.record), std::back_inserter(r.report.lost));
  }
  if (scene.quads) {  // UVs and split normals would tear them apart.
    PolygonMesh mesh(*scene.quads);
    mesh.attributes = get_quad_dress(r.record, *scene.quads).attributes;
    mesh.attributes.tables.erase({Domain::corner, "normal"});
    r.report.lost = grid.add_attributes(mesh);
  }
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
  Part needs;
  /// Besides a mesh's faces, and a map where its writer says so.
  std::vector<Part> holds;
  void (*write)(Request&);
};

const std::vector<Format>& formats() {
  using enum Part;
  static const std::vector<Part> viewable{mesh, field, map, streamlines, hodge, spectrum, advection, transport};
  static const std::vector<Part> everything{mesh,  field,    map,       atlas,     quads,      streamlines,
                                            hodge, spectrum, advection, transport, convergence};
  static const std::vector<Format> all{{".obj", mesh, {}, export_with<obj_writer>},
                                       {".off", mesh, {}, export_with<off_writer>},
                                       {".ply", mesh, {corners}, export_with<ply_writer>},
                                       {".stl", mesh, {}, export_with<stl_writer>},
                                       {".gltf", mesh, {}, export_with<gltf_writer>},
                                       {".glb", mesh, {}, export_with<gltf_writer>},
                                       {".msh", mesh, {}, export_with<deck_writer<write_gmsh>>},
                                       {".inp", mesh, {}, export_with<deck_writer<write_abaqus>>},
                                       {".bdf", mesh, {}, export_with<deck_writer<write_nastran>>},
                                       {".h5", mesh, everything, [](Request& r) { write_record(r.file(), r.record); }},
                                       {".vtu", mesh, viewable, export_grid<write_vtu, INT32_MAX>},
                                       {".xdmf", mesh, viewable, export_grid<write_xdmf, 4>},
                                       {".rawfield", field, {vectors}, export_vectors<write_rawfield>},
                                       {".rosy", field, {}, export_vectors<write_rosy>},
                                       {".matching", field, {matching}, export_matching},
                                       {".sings", field, {singularities}, export_sings},
                                       {".mtx", operators, {operators}, export_matrices}};
  return all;
}

bool holds_part(const Request& request, const Format& format, Part part) {
  const std::string_view extension = format.extension;
  if ((part == Part::map && request.report.has_map) || (part == Part::atlas && request.report.has_atlas)) return true;
  if (lies_in(part, Part::mesh) && request.options.crease_lines && (extension == ".obj" || extension == ".ply"))
    return true;
  return std::ranges::any_of(format.holds, [&](Part held) { return lies_in(part, held); });
}

/// The parts of a record that a format lacks, in words.
std::vector<std::string> lost_parts(const Request& request, const Format& format) {
  using enum Part;
  const Record& record = request.record;
  // A format for meshes gets the quads, in the place of the mesh that they were made of.
  if (format.needs == mesh && has(record, quads)) {
    if (holds_part(request, format, quads) || !has(record, map)) return {};
    return {"the map that the quads come from"};
  }
  std::vector<std::string> lost;
  for (const Part part : {creases, corners, vectors, matching, singularities, map, atlas, streamlines, hodge, spectrum,
                          advection, transport, convergence}) {
    // Nobody expects a field's file to hold the mesh, nor a mesh's file which of a CAD model's edges are sharp.
    const bool is_beside_the_point = (format.needs != mesh || has(record, cad)) && lies_in(part, mesh);
    if (has(record, part) && !holds_part(request, format, part) && !is_beside_the_point)
      lost.emplace_back(words_for(part));
  }
  if (format.needs == field && format.holds.empty())
    lost[0] = "any vector but each face's first (readers take the others to be its rotations)";
  return lost;
}

void describe_loss(const Request& request, const Format& format, ExportReport& exported) {
  const MeshReport& report = request.report;
  std::vector<std::string> lost = lost_parts(request, format);
  // A format that is not for meshes is asked for just the part that it holds.
  const bool holds_result = report.has_map || report.has_atlas || has(request.record, Part::quads) ||
                            (format.needs != Part::mesh && !format.holds.empty());
  if (!report.rounded.empty()) exported.loss_kind = LossKind::precision;
  if (!lost.empty()) exported.loss_kind = holds_result ? LossKind::by_products : LossKind::data;
  if (!report.lost.empty()) exported.loss_kind = LossKind::data;
  lost.insert(lost.begin(), report.lost.begin(), report.lost.end());
  lost.insert(lost.end(), report.rounded.begin(), report.rounded.end());
  if (!lost.empty())
    exported.loss = fmt::format("{} cannot hold {}; .h5 holds everything", format.extension, short_list(lost));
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

ExportReport write_all_files(const Record& record, const Path& path, const Format& format,
                             const ExportOptions& options) {
  OutputFiles files;
  SideOutputs beside(files, path, options.is_spared ? options.is_spared : input_test(options.input));
  Request request{record, path, options, files, beside};
  format.write(request);
  beside.sign();
  ExportReport exported{{files.paths(), ""}, LossKind::none, request.report.notes, request.report.spoilt_faces};
  describe_loss(request, format, exported);
  files.commit();
  if (options.tell) std::for_each(beside.notes().begin(), beside.notes().end(), options.tell);
  return exported;
}

}  // namespace

std::vector<std::string> data_extensions() {
  std::vector<std::string> list;
  for (const Format& format : formats()) list.emplace_back(format.extension);
  return list;
}

void prepare_export(const Record& record, Part needs, const Path& path, const ExportOptions& options) {
  if (!has(record, needs))
    throw InputError(fmt::format("there is no {} to write to {}", path_of(needs) + 1, path.string()));
  if (!options.input.empty() && is_same_file(path, options.input))
    throw InputError(fmt::format("{} is the input; write to another file", path.string()));
  remove_abandoned_files(link_target(path).parent_path());
}

void ExportReport::tell(LossKind least_warned, std::vector<std::string>& to_notes,
                        std::vector<std::string>& to_warnings) const {
  to_notes.insert(to_notes.end(), notes.begin(), notes.end());
  if (!loss.empty()) (loss_kind >= least_warned ? to_warnings : to_notes).push_back(loss);
}

ExportReport export_data(const Record& record, const std::filesystem::path& path, const ExportOptions& options) {
  const auto format = std::find_if(formats().begin(), formats().end(),
                                   [&](const Format& f) { return f.extension == extension_of(path); });
  if (format == formats().end()) throw InputError(fmt::format("{}: no writer has this extension", path.string()));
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

}  // namespace subfield
