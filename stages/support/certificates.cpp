#include "subfield/stages/support/certificates.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/decimation_record.h"
#include "subfield/formats/origin.h"
#include "subfield/formats/usability.h"
#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

void store_usability(Record& record, const TriangleMesh& mesh, const CornerUVs& uv) {
  record.set_metric("distortion_median", median_distortion(mesh, uv),
                    "Ratio of the Jacobian's singular values that half of the area stays below; not capped");
  if (const std::optional<int> folded = count_folded_faces(record, mesh))
    record.set_count("folded_faces", *folded,
                     "Faces that point backwards, against the cage where they descend from it");
  if (const std::optional<double> distance = measure_distance_to_input(record, mesh)) {
    record.set_metric("distance_to_input", *distance,
                      "Two-sided Hausdorff distance from the imported mesh, over the diagonal of its bounding box");
  }
}

void warn_if_useless(StageContext& context, const Record& record, int n) {
  // Whoever brings a cage expects its subdivision to shrink by a few percent. A fitted one is meant to match the input.
  constexpr double own_cage_distance = 0.05;
  constexpr double own_cage_distortion = 1.5;
  const bool own_cage = is_own_cage(record);
  const std::vector<double> tolerance = record.series("/input/tolerance");
  const double most_distance =
      own_cage ? own_cage_distance : std::max(usable_distance, tolerance.empty() ? 0 : tolerance[0]);
  double most_distortion = own_cage ? own_cage_distortion : usable_distortion;
  if (n <= 2) most_distortion = std::numeric_limits<double>::infinity();

  const std::vector<std::string> flaws = usability_flaws(record, most_distance, most_distortion);
  if (flaws.empty()) return;
  const char* advice = is_unwrapped(record) ? ". `param --fit` maps a smooth surface near the mesh instead"
                       : tolerance.empty()  ? ". `param --fit` makes a cage that suits the mesh"
                                            : "";
  context.warnings.push_back(fmt::format("{}{}", fmt::join(flaws, "; "), advice));
}

void certify_grid(StageContext& context, Record& record, const TriangleMesh& mesh, const DirectionalField& field,
                  const CornerUVs& uv) {
  const double error = integer_error(mesh, field.singularities, get_grid_lines(record), uv);
  record.set_metric("integer_error", error,
                    "Farthest that a singularity, a seam's translation or a held line is from the grid, in cells");
  store_cells(record, map_area(uv));
  if (!(error <= integer_tolerance))
    context.warnings.push_back(
        fmt::format("the map is no integer-grid map: it misses the grid by {:.2g} cells", error));
}

void store_quality(Record& record, const QuadMesh& quads, const QuadQuality& quality) {
  record.set_count("quads", std::ssize(quads.faces), "Faces of the quad mesh");
  record.set_count("sound", int{quality.sound()},
                   "1 if the quads form a manifold of the input's topology, and none is inverted");
  record.set_count("irregular_vertices", quality.irregular_vertices, "Interior vertices without exactly four edges");
  record.set_count("inverted_quads", quality.inverted_quads, "Quads whose scaled Jacobian is not positive");
  record.set_metric("scaled_jacobian_min", quality.scaled_jacobian_min,
                    "Least sine of a quad's corner, seen along the quad's normal");
  record.set_metric("angle_deviation", quality.angle_deviation,
                    "Mean difference of a quad's corner from a right angle, in degrees");
  record.set_metric("edge_length_spread", quality.edge_length_spread,
                    "Standard deviation of the quads' edge lengths, over their mean");
}

/// Few quads cannot be near, so only a miss by more than a quad's size is worth a warning.
void warn_if_far(StageContext& context, double distance, const TriangleMesh& input, std::ptrdiff_t quads) {
  constexpr double near_enough = 0.01;
  const double quad_size = std::sqrt(total_area(input) / static_cast<double>(quads));
  if (distance <= near_enough || distance * bounding_box(input.positions()).diagonal().norm() <= quad_size) return;
  context.warnings.push_back(
      fmt::format("the quads miss the input by up to {:.2g}% of its diagonal, at a part that is thinner than a quad",
                  100 * distance));
}

}  // namespace

Record certified_map(StageContext& context, const TriangleMesh& mesh, const DirectionalField& given,
                     const CornerUVs& uv, bool usability) {
  const Record& input = context.inputs[0];
  Record record = on_mesh_of(input);
  DirectionalField field = given;
  MapQuality quality;
  run_beside(
      [&] {
        if (usability) store_usability(record, mesh, uv);
      },
      [&] {
        if (!input.has("/field/seams")) field = comb(mesh, given);
        quality = measure(mesh, field, uv);
      });

  put_field(record, field);
  for (const char* kept : {"/field/seams", "/field/undefined_indices", "/grid"}) record.copy(input, kept);
  put_uvs(record, uv);
  // Combing changes neither.
  for (const char* kept : {"/metrics/curl_max", "/metrics/singularities"}) record.copy(input, kept);
  record.set_count("faces", mesh.face_count(), "Faces of the mesh");
  store_defects(record, quality.flipped_faces, quality.wrong_cones);
  record.set_metric("seam_error", quality.seam_error,
                    "Largest mismatch of an edge's two images under its rotation, over the RMS edge length");
  record.set_metric("seam_length", quality.seam_length, "Length of the seams over the root of the surface's area");
  record.set_metric("integration_error", quality.integration_error,
                    "L2 distance of the map's gradients from the field, over the field's norm");
  record.set_metric("distortion_mean", quality.distortion_mean,
                    "Ratio of the Jacobian's singular values, capped at 10, averaged by area; 1 is conformal");
  record.set_metric("distortion_max", quality.distortion_max, "Largest ratio of the Jacobian's singular values");
  if (record.has("/grid")) certify_grid(context, record, mesh, field, uv);
  if (usability) warn_if_useless(context, record, field.n);
  if (!quality.valid()) {
    context.warnings.push_back(fmt::format("the map is not locally injective: {} flipped faces, {} wrong angle sums{}",
                                           quality.flipped_faces, quality.wrong_cones,
                                           field.n <= 2 ? "; for N = 1 and 2 no valid map need exist" : ""));
  }
  return record;
}

void certify_quads(StageContext& context, Record& record, const QuadMesh& quads, const Topology& surface,
                   const TriangleMesh& input, double distance) {
  put_quads(record, quads);
  const QuadQuality quality = measure(quads, surface);
  store_quality(record, quads, quality);
  record.set_metric("distance_to_input", distance,
                    "Two-sided Hausdorff distance of the quads from the imported mesh, over its diagonal");
  if (!quality.sound())
    context.warnings.push_back(fmt::format("the quad mesh is not sound: {}", fmt::join(quad_flaws(quality), "; ")));
  warn_if_far(context, distance, input, std::ssize(quads.faces));
}

}  // namespace subfield
