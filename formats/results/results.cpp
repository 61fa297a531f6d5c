#include "subfield/formats/results/results.h"

#include <algorithm>
#include <cmath>

#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/quads/quad_patches.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

/// `/input` is laid out as `/mesh` is. This copies those parts of one to the other.
void copy_mesh_arrays(const Record& from, const std::string& from_group, Record& to, const std::string& to_group) {
  for (const char* name : {"/vertices", "/faces", "/twins", "/outgoing"}) {
    if (from.has(from_group + name)) to.datasets[to_group + name] = from.datasets.at(from_group + name);
  }
}

void put_input(Record& record, const TriangleMesh& input) {
  Record holder;
  put_mesh(holder, input);
  copy_mesh_arrays(holder, "/mesh", record, "/input");
  record.datasets["/input/vertices"].description = "Vertex positions of the imported mesh, from which /mesh was made";
  record.datasets["/input/faces"].description = "Faces of the imported mesh";
}

TriangleMesh get_input(const Record& record) {
  Record holder;
  copy_mesh_arrays(record, "/input", holder, "/mesh");
  return get_mesh(holder);
}

void put_singularity_count(Record& record, const DirectionalField& field) {
  record.set_count("singularities", std::ssize(field.singularities), "Singular vertices");
}

void put_curl(Record& record, const SurfaceField& field) {
  record.set_metric("curl_max", relative_curl(field.mesh, field.field),
                    "Largest curl on an edge, over the mean size of the vectors' integrals along edges");
}

/// All that the map's certificate rests on.
void put_map_and_claims(Record& record, const SeamlessMap& map) {
  put_surface_field(record, map);
  put_uvs(record, map.uv);
  put_singularity_count(record, map.field);
  put_defects(record, map.quality.flipped_faces, map.quality.wrong_cones);
  if (!map.integer_error) return;
  record.set_metric("integer_error", *map.integer_error,
                    "Farthest that a singularity, a seam's translation or a held line is from the grid, in cells");
  put_cells(record, map_area(map.uv));
}

void put_usability(Record& record, const Usability& usability) {
  record.set_metric("distortion_median", usability.distortion_median,
                    "Ratio of the Jacobian's singular values that half of the area stays below; not capped");
  if (usability.folded_faces)
    record.set_count("folded_faces", *usability.folded_faces,
                     "Faces that point backwards, against the cage where they descend from it");
  if (usability.distance) {
    record.set_metric("distance_to_input", *usability.distance,
                      "Two-sided Hausdorff distance from the imported mesh, over the diagonal of its bounding box");
  }
}

/// An edited file may hold any number.
std::optional<int> stored_count(const Record& record, const char* name) {
  const std::optional<double> count = record.metric(name);
  return count ? std::optional(std::abs(*count) < INT32_MAX ? static_cast<int>(*count) : INT32_MAX) : std::nullopt;
}

}  // namespace

void put_surface(Record& record, const Surface& surface) {
  put_mesh(record, surface.mesh);
  if (surface.source) put_source(record, *surface.source);
  if (surface.input) put_input(record, *surface.input);
  if (surface.tolerance) {
    put_numbers(record, "/input/tolerance", std::vector{*surface.tolerance}, {},
                "The distance from this mesh, over its diagonal, that the cage was to keep");
  }
  if (!surface.cage_vertices.empty()) {
    put_vectors(record, "/mesh/cage_vertices", surface.cage_vertices, {surface.cage_vertices.size(), 3},
                "Where the cage's vertices, which are the mesh's first, lay before subdivision");
  }
  if (surface.is_decimated()) {
    record.datasets["/mesh/original_vertices"] =
        Dataset::of<int>(surface.original_vertices, {surface.original_vertices.size()},
                         "For each vertex, its number in the mesh that was decimated");
  }
  if (surface.polygons) put_polygons(record, surface.polygons);
  if (surface.catmull_clark_levels > 0) {
    record.datasets[path_of(Part::catmull_clark)] =
        Dataset::of<int, int>(std::vector{surface.catmull_clark_levels}, {},
                              "Catmull-Clark subdivisions that made this mesh: quad q is the faces 2q and 2q + 1");
  }
  if (surface.is_unwrapped) {
    record.datasets[path_of(Part::unwrapped)] = Dataset::of<int, int>(
        std::vector{1}, {}, "1: this is the user's own mesh, which exports write with its polygons and materials");
  }
}

Surface get_surface(const Record& record) {
  Surface surface(get_mesh(record));
  if (record.has("/source")) surface.source = std::make_shared<SourceMap>(get_source(record, surface.mesh));
  if (record.has("/input")) surface.input = get_input(record);
  for (const double tolerance : record.series("/input/tolerance")) surface.tolerance = tolerance;
  if (record.has("/mesh/cage_vertices"))
    surface.cage_vertices = record.require("/mesh/cage_vertices", Dataset::Type::float64, {Record::any, 3}).as<Vec3>();
  if (record.has("/mesh/original_vertices"))
    surface.original_vertices =
        record.require("/mesh/original_vertices", Dataset::Type::int32, {surface.mesh.positions().size()}).as<int>();
  surface.is_unwrapped = has(record, Part::unwrapped);
  if (has(record, Part::polygons)) surface.polygons = std::make_shared<Polygons>(get_polygons(record, surface.mesh));
  if (has(record, Part::catmull_clark))
    surface.catmull_clark_levels =
        std::clamp(record.require(path_of(Part::catmull_clark), Dataset::Type::int32, {}).as<int>()[0], 0, max_levels);
  return surface;
}

void put_surface_field(Record& record, const SurfaceField& field) {
  put_surface(record, field);
  put_field(record, field.field);
  put_undefined_indices(record, field.undefined_indices);
  if (!field.cell_sizes.empty()) put_cell_sizes(record, field.cell_sizes);
  if (field.seams) put_seams(record, *field.seams);
  if (field.grid_lines) put_grid_lines(record, *field.grid_lines);
}

SurfaceField get_surface_field(const Record& record) {
  const Surface surface = get_surface(record);
  const TriangleMesh& mesh = surface.mesh;
  SurfaceField field{surface, get_field(record, mesh), get_undefined_indices(record, mesh),
                     get_cell_sizes(record, mesh), get_seams(record)};
  if (has(record, Part::grid)) {
    const SharedArray<int> lines = get_grid_lines(record);
    field.grid_lines.emplace(lines.begin(), lines.end());
  }
  return field;
}

void put_map(Record& record, const SeamlessMap& map) {
  const MapQuality& quality = map.quality;
  put_map_and_claims(record, map);
  put_curl(record, map);
  record.set_count("faces", map.mesh.face_count(), "Faces of the mesh");
  record.set_metric("seam_error", quality.seam_error,
                    "Largest mismatch of an edge's two images under its rotation, over the RMS edge length");
  record.set_metric("seam_length", quality.seam_length, "Length of the seams over the root of the surface's area");
  record.set_metric("integration_error", quality.integration_error,
                    "L2 distance of the map's gradients from the field, over the field's norm");
  record.set_metric("distortion_mean", quality.distortion_mean,
                    "Ratio of the Jacobian's singular values, capped at 10, averaged by area; 1 is conformal");
  record.set_metric("distortion_max", quality.distortion_max, "Largest ratio of the Jacobian's singular values");
  if (map.usability) put_usability(record, *map.usability);
  put_certificate(record, map.certificate());
}

SeamlessMap get_map(const Record& record) {
  const SurfaceField field = get_surface_field(record);
  return {field, get_map_figures(record).value_or(MapFigures()), get_uvs(record, field.mesh)};
}

std::optional<MapFigures> get_map_figures(const Record& record) {
  const std::optional<int> flipped_faces = stored_count(record, "flipped_faces");
  if (!has(record, Part::map) || !flipped_faces) return std::nullopt;
  const auto figure = [&](const char* name) { return record.metric(name).value_or(0); };
  MapFigures figures{
      {*flipped_faces, stored_count(record, "wrong_cones").value_or(0), figure("seam_error"), figure("seam_length"),
       figure("integration_error"), figure("distortion_mean"), figure("distortion_max")},
      record.metric("integer_error")};
  if (const std::optional<double> median = record.metric("distortion_median"))
    figures.usability = {figure("distortion_mean"), *median, stored_count(record, "folded_faces"),
                         record.metric("distance_to_input")};
  return figures;
}

void put_surface_quads(Record& record, const SurfaceQuads& quads) {
  const QuadQuality& quality = quads.quality;
  put_quads(record, quads);
  QuadPatches patches = patches_of(quads);
  record.datasets["/quads/patch"] = Dataset::of<int, int>(std::move(patches.of_quad), {quads.faces.size()},
                                                          "Each quad's patch of the layout, from 0");
  record.set_count("patches", patches.count, "What the lines of edges from the irregular vertices cut the quads into");
  record.set_metric("longest_strip_share", patches.longest_strip_share,
                    "Length of the longest strip of quads, over that of all strips");
  record.set_count("quads", std::ssize(quads.faces), "Faces of the quad mesh");
  record.set_count("sound", int{quality.sound()},
                   "1 if the quads form a manifold of the input's topology, and none is inverted");
  record.set_count("irregular_vertices", quality.irregular_vertices, "Interior vertices without exactly four edges");
  record.set_count("inverted_quads", quality.inverted_quads, "Quads whose scaled Jacobian is not positive");
  if (quality.crossing_quads)
    record.set_count("crossing_quads", *quality.crossing_quads,
                     "Quads that pass through others where the input does not");
  if (quality.open_junctions)
    record.set_count("open_junctions", *quality.open_junctions,
                     "Lines along which three or more sheets meet, and their quads do not share their nodes");
  record.set_metric("aspect_ratio_max", quality.aspect_ratio_max,
                    "Greatest ratio of a quad's longest side to its shortest");
  record.set_metric("warp_max", quality.warp_max,
                    "Greatest angle between the two triangles of a quad, along either diagonal, in degrees");
  record.set_metric("angle_min", quality.angle_min, "Least angle of a quad's corner, in degrees");
  record.set_metric("angle_max", quality.angle_max, "Greatest angle of a quad's corner, in degrees");
  record.set_metric("edge_length_min", quality.edge_length_min, "Length of the quads' shortest edge, in mesh units");
  record.set_metric("edge_length_mean", quality.edge_length_mean, "Mean length of the quads' edges, in mesh units");
  record.set_metric("scaled_jacobian_min", quality.scaled_jacobian_min,
                    "Least sine of a quad's corner, seen along the quad's normal");
  record.set_metric("angle_deviation", quality.angle_deviation,
                    "Mean difference of a quad's corner from a right angle, in degrees");
  record.set_metric("edge_length_spread", quality.edge_length_spread,
                    "Standard deviation of the quads' edge lengths, over their mean");
  record.set_metric("distance_to_input", quads.distance,
                    "Two-sided Hausdorff distance of the quads from the imported mesh, over its diagonal");
  put_certificate(record, certify(quality));
}

void put_quad_result(Record& record, const QuadResult& quads) {
  put_map_and_claims(record, quads.map);
  put_surface_quads(record, quads);
  record.set_count("lifted_vertices", quads.lifted_vertices, "Vertices that left the surface or their crease");
  record.set_count("plain_quads", quads.plain_quads, "Quads that were made of triangles, as no field gave a good grid");
  record.set_count("layout_quads", quads.layout_quads,
                   "Quads that come from a coarse layout, and not from a free grid");
  record.set_count("mirror_planes", quads.is_symmetric ? std::ssize(quads.mirror_planes) : 0,
                   "Planes in which the quads were made exactly symmetric");
  if (quads.lost_groups)
    record.set_count("lost_groups", *quads.lost_groups, "Groups whose quads miss their area by over 5%");
  if (quads.atlas) put_quad_atlas(record, *quads.atlas);
  put_certificate(record, quads.certificate());
}

void put_surface_atlas(Record& record, const SurfaceAtlas& atlas) {
  put_surface(record, atlas);
  put_mesh_size(record, atlas.mesh);
  put_atlas(record, atlas);
  put_atlas_dress(record, {});
  put_certificate(record, atlas.certificate());
}

void put_certificate(Record& record, const Certificate& certificate) {
  if (!certificate.empty())
    record.set_count("certified", int{certificate.holds()}, "1 if all of the result's certificate holds");
}

Certificate get_certificate(const Record& record) {
  const std::optional<MapFigures> map = get_map_figures(record);
  Certificate certificate = map ? map->certificate() : Certificate();
  if (const std::optional<double> sound = record.metric("sound")) certificate.sound = *sound == 1;
  if (const std::optional<double> crossing = record.metric("crossing_quads")) certificate.uncrossed = *crossing == 0;
  if (const std::optional<double> open = record.metric("open_junctions")) certificate.joined = *open == 0;
  if (const std::optional<double> lost = record.metric("lost_groups")) certificate.keeps_groups = *lost == 0;
  if (const std::optional<int> overlapping = stored_count(record, "overlapping_faces")) {
    certificate &= certify(AtlasQuality{.flipped_faces = stored_count(record, "flipped_atlas_faces").value_or(0),
                                        .overlapping_faces = *overlapping,
                                        .crowded_faces = stored_count(record, "crowded_faces").value_or(0)});
  }
  if (record.metric("spoilt_faces") > 0.0) certificate.survives_rounding = false;
  return certificate;
}

void put_mesh_size(Record& record, const Topology& mesh) {
  record.set_count("vertices", mesh.vertex_count(), "Vertices of the mesh");
  record.set_count("faces", mesh.face_count(), "Faces of the mesh");
}

void put_field_figures(Record& record, const SurfaceField& field) {
  put_curl(record, field);
  put_singularity_count(record, field.field);
  if (!field.undefined_indices.empty())
    record.set_count("undefined_indices", std::ssize(field.undefined_indices),
                     "Vertices that have no index, as the field vanishes there");
  if (field.field.locks.empty()) return;
  record.set_metric("alignment_error", lock_error(field.field),
                    "Largest angle, in radians, between a hard constraint or an aligned edge and its vector");
}

void put_defects(Record& record, int flipped_faces, int wrong_cones) {
  record.set_count("flipped_faces", flipped_faces, "Faces that the map flips or collapses");
  record.set_count("wrong_cones", wrong_cones, "Interior vertices whose angle sum in the map is not 2 pi (1 - index)");
}

void put_cells(Record& record, double area) {
  record.set_count("cells", std::llround(area), "Unit squares that the integer-grid map covers");
}

void put_spoilt_faces(Record& record, int faces) {
  record.set_count("spoilt_faces", faces, "Faces of the map that rounding has flipped in the file");
}

}  // namespace subfield
