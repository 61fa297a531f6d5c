#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/decimation_record.h"
#include "subfield/formats/origin.h"
#include "subfield/formats/usability.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/stages/support/declarations.h"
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

Record run_parameterization(StageContext& context) {
  const Record& input = context.inputs[0];
  const TriangleMesh mesh = get_mesh(input);
  const DirectionalField given = get_field(input, mesh);
  const IntegrationOptions options{.always_poisson = context.parameters.text("method") == "poisson",
                                   .integer_grid = input.has("/grid"),
                                   .seams = get_seams(input)};
  const CornerUVs uv = integrate(mesh, given, options);
  const DirectionalField field = options.seams ? given : comb(mesh, given);
  const MapQuality quality = measure(mesh, field, uv);

  Record record = on_mesh_of(input);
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
  if (context.parameters.flag("usability")) {
    store_usability(record, mesh, uv);
    warn_if_useless(context, record, field.n);
  }
  if (!quality.valid()) {
    context.warnings.push_back(fmt::format("the map is not locally injective: {} flipped faces, {} wrong angle sums{}",
                                           quality.flipped_faces, quality.wrong_cones,
                                           field.n <= 2 ? "; for N = 1 and 2 no valid map need exist" : ""));
  }
  if (!context.parameters.flag("store_operators")) return record;
  store_curl_operator(record, mesh, field);
  put_matrix(record, "/operators/gradient", corner_gradient_operator(mesh),
             "From u or v per corner to its gradient per face, 3F x 3F");
  put_matrix(record, "/operators/M_X", vector_mass(mesh),
             "Mass of vector fields, in which the Poisson problem is posed");
  return record;
}

Load parameterization_load(const Parameters& parameters, Load input) {
  constexpr double poisson_bytes = 2000;
  Load load = load_per_face<90>(parameters, input);
  // For N = 1 and 2, the gradient of v is the field turned by a right angle, and nothing has removed the curl of that.
  if (input.may_have_curl || input.width <= 2 || parameters.text("method") == "poisson")
    load.possible_bytes += poisson_bytes * load.elements;
  if (parameters.flag("store_operators")) load.bytes += (300 + 300 * load.width) * load.elements;
  return load;
}

}  // namespace

StageType parameterization_stage() {
  return {.name = "parameterization",
          .summary = "Integrates a field into a rotationally seamless map, and measures it",
          .version = 2,
          .inputs = {"field"},
          .provides = {"mesh", "field", "parameterization"},
          .parameters =
              {Parameter::choice("method", {"auto", "poisson"},
                                 "`auto` walks a curl-free field and solves for any other; `poisson` always solves"),
               Parameter::boolean(
                   "usability", true,
                   "Measure how well the surface and its map serve as a result of their own, and warn if they do not"),
               store_operators_parameter()},
          .headline = {"flipped_faces", "wrong_cones", "integration_error", "distortion_mean", "distortion_max"},
          .run = run_parameterization,
          .load = parameterization_load};
}

}  // namespace subfield
