#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"
#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

void store_branched_operators(Record& record, const TriangleMesh& cage, const DirectionalField& field, int levels) {
  const TriangleMesh cover = branched_cover(cage, field);
  put_operator(record, "S_gamma", subdivision_matrices(cover, levels).halfedge_forms,
               "Branched subdivision of packed halfedge forms on the cover, without the guard");
  put_operator(record, "P", cover_projection(cover, field.n),
               "From the input's flattened vectors to the form that S_gamma takes");
  put_operator(record, "P_inv", inverse_cover_projection(subdivide_cover(cover, cage, levels), field.n),
               "From the form that S_gamma gives to /field/vectors flattened");
}

Record subdivide_mesh(StageContext& context, const SubdivisionOptions& options) {
  const Surface cage = get_surface(context.inputs[0]);
  advise_on_cage(context, cage);
  return record_of(context, cage.subdivided(subdivide(cage.mesh, options)));
}

Record subdivide_field(StageContext& context, const SubdivisionOptions& options) {
  const SurfaceField coarse = get_surface_field(context.inputs[0]);
  SubdivisionReport report;
  const SurfaceField fine = steps::subdivision(coarse, options, &report);
  Record record = record_of_new_field(context, fine);
  record.set_count("guarded", int{report.guarded},
                   "1 if the guard applied: it was on, and the field was curl-free and locally injective");
  record.set_count("held_back", report.held_back.empty() ? 0 : report.held_back.back(),
                   "Vertices that the guard held back at the last level");
  put_history(record, History::curl_per_level, report.largest_curl);
  if (!context.parameters.flag("store_operators")) return record;
  put_curl_operator(record, fine);
  store_branched_operators(record, coarse.mesh, coarse.field, options.levels);
  return record;
}

Record run_subdivision(StageContext& context) {
  const Record& input = context.inputs[0];
  const SubdivisionOptions options{context.parameters.integer("levels"), context.parameters.flag("guard"),
                                   context.stored};
  Record record = has(input, Part::field) ? subdivide_field(context, options) : subdivide_mesh(context, options);
  put_mesh_size(record, get_mesh(record));
  if (context.parameters.flag("store_operators"))
    put_operator(record, "S_V", loop_matrix(get_mesh(input), options.levels),
                 "Loop subdivision of vertex functions, all levels in one");
  return record;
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
          .cost = {0, 150},
          .size = [](const Parameters& parameters, Size input) {
            return Size{refined_by_levels(parameters, input).fine_faces};
          }};
}

}  // namespace subfield
