#include "subfield/formats/export/mesh_export.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/texture_uvs.h"
#include "subfield/formats/content.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/single_precision.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/quads/quad_patches.h"
#include "subfield/geometry/repair/junctions.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

bool has_boundary_edge(const Topology& mesh) {
  return std::ranges::any_of(mesh.outgoing(), [&](int h) { return mesh.twin(h) < 0; });
}

void add_patch_groups(MeshAttributes& attributes, const QuadMesh& quads) {
  const QuadPatches patches = patches_of(quads);
  attributes.tables[{Domain::face, "group"}] = Dataset::of<int, int>(patches.of_quad, {quads.faces.size()}, "group");
  std::vector<std::string>& names = attributes.labels["group"] = {};
  for (int patch = 0; patch < patches.count; ++patch) names.push_back(fmt::format("patch_{}", patch));
}

class MeshExport {
 public:
  MeshExport(const Record& record, const MeshWriter& writer, OutputFile& file, SideOutputs& beside,
             const ExportOptions& options)
      : record_(record), writer_(writer), file_(file), beside_(beside), options_(options) {}

  MeshReport write() {
    if (has(record_, Part::quads)) return write_quads();
    const TriangleMesh mesh = get_mesh(record_);
    if (has(record_, Part::atlas)) return write_atlas(mesh);
    report_.has_map = has(record_, Part::map) &&
                      (writer_.shows_map || (writer_.uv_sets != UvSets::none && has(record_, Part::unwrapped)));
    if (report_.has_map) take_map(mesh);
    // The map of a mesh that is not unwrapped is shown alone.
    const bool may_be_asset = writer_.holds_asset && (!report_.has_map || has(record_, Part::unwrapped));
    const std::optional<Asset> asset = may_be_asset ? get_asset(record_) : std::nullopt;
    return asset ? write_as_asset(mesh, *asset) : write_as_mesh(mesh, get_attributes(record_));
  }

 private:
  MeshOutput output_of(PolygonMesh mesh) {
    return {std::move(mesh), file_, Companions(beside_), options_.crease_lines};
  }

  MeshAttributes checker(const MeshOutput& output) const {
    return checker_look(output, uv_, has(record_, Part::grid), writer_.shows_map);
  }

  void take_map(const TriangleMesh& mesh) {
    uv_ = get_uvs(record_, mesh);
    if (!writer_.float_origin) return;
    const SinglePrecisionMap fitted = fit_to_single_precision(mesh, uv_, *writer_.float_origin);
    if (fitted.uv.data() != uv_.data())
      report_.notes.emplace_back("the UVs were moved where rounding them to single precision would have flipped faces");
    uv_ = fitted.uv;
    report_.spoilt_faces = fitted.spoilt_faces;
  }

  MeshReport finish(MeshOutput& output) {
    if (report_.spoilt_faces > 0)
      output.lost.add(
          fmt::format("{} faces of the map in single precision, so it is not locally injective as it is written",
                      report_.spoilt_faces));
    report_.lost = output.lost.items();
    report_.rounded = output.rounded.items();
    report_.notes.insert(report_.notes.end(), output.notes.begin(), output.notes.end());
    return report_;
  }

  MeshReport write_output(MeshOutput output) {
    writer_.write(output);
    for (const std::string& part : output.mesh.attributes.describe()) output.lost.add(part);
    return finish(output);
  }

  MeshReport write_quads() {
    const QuadMesh quads = get_quads(record_);
    QuadDress dress = get_quad_dress(record_, quads);
    MeshAttributes& attributes = dress.attributes;
    if (options_.patch_groups) add_patch_groups(attributes, quads);
    // Where UVs would tear the quads apart along the seams, only a texture is worth that.
    const bool is_dressed =
        writer_.shares_vertices_on_seams || (writer_.uv_sets != UvSets::none && has_colour_texture(attributes));
    const std::optional<Atlas> atlas = is_dressed ? get_atlas(record_) : std::nullopt;
    if (atlas) attributes.tables[{Domain::corner, "uv"}] = table_of_uvs(atlas->uv);
    if (!is_dressed) attributes.tables.erase({Domain::corner, "normal"});

    const bool wants_quads = options_.polygons.value_or(true);
    const bool keeps_quads = writer_.holds_polygons && wants_quads;
    MeshOutput output = output_of(PolygonMesh(quads));
    output.mesh.attributes = attributes;
    if (!keeps_quads) output.mesh = split_in_two(quads, dress, atlas);
    if (wants_quads && !keeps_quads) output.lost.add("quads (each quad is split in two)");
    if (const std::optional<Asset> asset = writer_.holds_asset ? get_quad_asset(record_) : std::nullopt) {
      write_asset(file_, *asset, attributes.textures, {}, output.lost);
      return finish(output);
    }
    for (const std::string& part : describe_quad_asset(record_)) output.lost.add(part);
    return write_output(std::move(output));
  }

  PolygonMesh split_in_two(const QuadMesh& quads, const QuadDress& dress, const std::optional<Atlas>& atlas) const {
    const TriangleMesh halves = halves_of(quads);
    PolygonMesh mesh(halves, on_halves_of_quads(dress.attributes, quads.faces.size()));
    mesh.is_open = has_boundary_edge(halves);
    if (writer_.holds_tangents) {
      add_frames(mesh.attributes, halves, normals_of_quads(halves, dress.creases),
                 atlas ? on_halves<Complex>(atlas->uv) : Buffer<Complex>());
    }
    return mesh;
  }

  MeshReport write_atlas(const TriangleMesh& mesh) {
    const AtlasDress dress = get_atlas_dress(record_);
    if (writer_.uv_sets == UvSets::none) return write_as_mesh(mesh, get_attributes(record_));
    if (writer_.uv_sets == UvSets::one && dress.uv_set > 0 && has_uvs(get_attributes(record_)))
      throw InputError(fmt::format("{} holds one set of UVs, and the atlas is a second; write .glb, .gltf or .h5",
                                   extension_of(file_.path())));
    uv_ = get_atlas(record_).value().uv;
    report_.has_atlas = true;
    if (const std::optional<Asset> asset = writer_.holds_asset ? get_asset(record_) : std::nullopt) {
      MeshOutput output = output_of(PolygonMesh(mesh));
      write_asset(file_, *asset, get_attributes(record_).textures,
                  AssetMap{mesh, get_asset_source(record_, mesh), uv_, dress.baked, dress.uv_set}, output.lost);
      return finish(output);
    }
    return write_as_mesh(mesh, attributes_with_atlas(record_, mesh, writer_.uv_sets == UvSets::one));
  }

  MeshReport write_as_asset(const TriangleMesh& mesh, const Asset& asset) {
    MeshOutput output = output_of(PolygonMesh(mesh, get_attributes(record_)));
    const MeshAttributes& attributes = output.mesh.attributes;
    std::optional<AssetMap> map;
    if (report_.has_map)
      map = {mesh, get_asset_source(record_, mesh), uv_, is_bare(attributes) ? checker(output) : MeshAttributes()};
    write_asset(file_, asset, attributes.textures, map, output.lost);
    return finish(output);
  }

  MeshReport write_as_mesh(const TriangleMesh& mesh, const MeshAttributes& attributes) {
    const bool with_polygons = wants_polygons(record_, options_);
    std::optional<Polygons> polygons;
    if (with_polygons && writer_.holds_polygons) polygons = get_polygons(record_, mesh);
    if (polygons && writer_.is_deck && PolygonMesh(mesh, {}, *polygons).largest_face() > 4) polygons.reset();
    if (polygons && !uv_.empty()) polygons = split_at_seams(*polygons, mesh, uv_);

    MeshOutput output = output_of(polygons ? PolygonMesh(mesh, attributes, *polygons) : PolygonMesh(mesh, attributes));
    output.mesh.is_open = writer_.holds_asset && has_boundary_edge(mesh);
    if (writer_.is_deck) join_nodes(output, mesh);
    if (has(record_, Part::unwrapped))
      output.mesh.features = {};  // They would be new lines and points in the user's file.
    if (report_.has_atlas && !writer_.holds_tangents) {
      drop_textures_off_first_set(output.mesh.attributes, output.lost);
      output.mesh.take_for_corners("tangent", 4, 4);  // Readers make the same of the UVs.
    }
    if (report_.has_map) dress_in_map(output, mesh, polygons);
    if (with_polygons && !polygons) output.lost.add("the polygons");
    if (polygons && polygons->torn > 0)
      output.lost.add(fmt::format("{} polygons that a seam crosses, which are split there", polygons->torn));
    for (const std::string& part : describe_asset(record_)) output.lost.add(part);
    return write_output(std::move(output));
  }

  /// A cage or a subdivision has its own rim on each side of a junction.
  void join_nodes(MeshOutput& output, const TriangleMesh& mesh) const {
    Junctions junctions(mesh);
    if (junctions.empty() && has(record_, Part::input) && !Junctions(get_surface(record_).imported()).empty())
      throw InputError(
          "sheets that meet in the input are apart in this result, and would be in a solver; `quads` and `convert` "
          "keep them joined");
    output.nodes = std::move(junctions.nodes);
  }

  /// An unwrapped mesh keeps its look as far as the format can; any other shows the checker. `polygons` are those of
  /// the output, if it has any.
  void dress_in_map(MeshOutput& output, const TriangleMesh& mesh, const std::optional<Polygons>& polygons) {
    const MeshAttributes& attributes = output.mesh.attributes;
    const bool keeps_look = has(record_, Part::unwrapped) && !(writer_.shows_map && is_bare(attributes));
    const bool loses_textures =
        keeps_look && writer_.uv_sets == UvSets::one && has_uvs(attributes) && has_textures(attributes);
    // Each of these two is mostly serial, so they share the cores.
    std::optional<CornerNumbers> shared;
    MeshAttributes look;
    parallel_blocks(2, 1, [&](int task, int) {
      if (task == 0 && writer_.shows_map && !polygons) shared = uv_vertices(mesh, uv_);
      if (task == 1 && (!keeps_look || loses_textures)) look = checker(output);
    });
    const Dataset table = Dataset::of<double>(uv_, {uv_.size(), 2}, "");
    put_map(output, polygons ? gather_rows(table, polygons->corners) : table,
            has(record_, Part::unwrapped) ? writer_.uv_sets : UvSets::one);
    if (shared) output.mesh.uv_numbers = std::move(shared);
    if (!keeps_look) replace_materials(output, look);
    if (loses_textures) replace_textures(output, look);
  }

  const Record& record_;
  const MeshWriter& writer_;
  OutputFile& file_;
  SideOutputs& beside_;
  const ExportOptions& options_;
  /// The map or the atlas as it is written; empty if there is none.
  CornerUVs uv_;
  MeshReport report_;
};

}  // namespace

bool wants_polygons(const Record& record, const ExportOptions& options) {
  // A field's files count the triangles, so the mesh that goes with them has those, unless its polygons are the result.
  return has(record, Part::polygons) &&
         options.polygons.value_or(has(record, Part::unwrapped) || has(record, Part::catmull_clark) ||
                                   !has(record, Part::field));
}

MeshReport export_mesh(const Record& record, const MeshWriter& writer, OutputFile& file, SideOutputs& beside,
                       const ExportOptions& options) {
  return MeshExport(record, writer, file, beside, options).write();
}

}  // namespace subfield
