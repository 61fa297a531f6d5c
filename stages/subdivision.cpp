#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/origin.h"
#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "subfield/stages/support/cage_advice.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

void store_branched_operators(Record& record, const TriangleMesh& cage, const DirectionalField& field, int levels) {
  const TriangleMesh cover = branched_cover(cage, field);
  put_matrix(record, "/operators/S_gamma", subdivision_matrices(cover, levels).halfedge_forms,
             "Branched subdivision of packed halfedge forms on the cover, without the guard");
  put_matrix(record, "/operators/P", cover_projection(cover, field.n),
             "From the input's flattened vectors to the form that S_gamma takes");
  put_matrix(record, "/operators/P_inv", inverse_cover_projection(subdivide_cover(cover, cage, levels), field.n),
             "From the form that S_gamma gives to /field/vectors flattened");
}

Record run_subdivision(StageContext& context) {
  const Record& input = context.inputs[0];
  const TriangleMesh cage = get_mesh(input);
  advise_on_cage(context, cage);
  const SubdivisionOptions options{context.parameters.integer("levels"), context.parameters.flag("guard"),
                                   context.stored};
  const bool with_operators = context.parameters.flag("store_operators");
  Record record;
  record.copy(input, "/source");
  record.copy(input, "/input");
  options.levels > 0 ? drop_attributes(context, record) : copy_attributes(input, record);
  if (options.levels > 0) keep_input(record, input, cage);
  if (options.levels > 0 || cage.levels() > 0) keep_cage(record, input, cage);
  if (with_operators)
    put_matrix(record, "/operators/S_V", loop_matrix(cage, options.levels),
               "Loop subdivision of vertex functions, all levels in one");
  if (!input.has("/field")) {
    store_mesh(record, subdivide(cage, options));
    return record;
  }

  const DirectionalField coarse = get_field(input, cage);
  SubdivisionReport report;
  const auto [fine, field] = subdivide(cage, coarse, options, &report);
  store_mesh(record, fine);
  store_field(record, fine, field);
  for (const char* kept : {"/grid", "/field/undefined_indices"}) record.copy(input, kept);
  record.set_count("guarded", int{report.guarded},
                   "1 if the guard applied: it was on, and the field was curl-free and locally injective");
  record.set_count("held_back", report.held_back.empty() ? 0 : report.held_back.back(),
                   "Vertices that the guard held back at the last level");
  record.set_series("/history/curl_per_level", report.largest_curl,
                    "Largest curl integrated over an edge, at each level from the cage on");
  if (!with_operators) return record;
  store_curl_operator(record, fine, field);
  store_branched_operators(record, cage, coarse, options.levels);
  return record;
}

Load subdivision_load(const Parameters& parameters, Load input) {
  if (!parameters.flag("store_operators")) return subdivided_load(parameters, input, 50, 32);
  Load load = subdivided_load(parameters, input, 150, 2600);
  load.possible_bytes = 0.6 * load.bytes;  // A small cage at a deep level takes this much more.
  return load;
}

}  // namespace

StageType subdivision_stage() {
  return {.name = "subdivision",
          .summary = "Subdivides the mesh, and its field if it has one, so that a curl-free field stays curl-free",
          .version = 2,
          .inputs = {"mesh"},
          .provides = {"mesh"},
          .passes = {"field"},
          .parameters = {levels_parameter(0, "Each makes four faces of one"),
                         Parameter::boolean(
                             "guard", true,
                             "Keep the map locally injective; acts only on a curl-free, locally injective field"),
                         store_operators_parameter()},
          .headline = {"faces", "curl_max", "held_back"},
          .run = run_subdivision,
          .load = subdivision_load};
}

}  // namespace subfield
