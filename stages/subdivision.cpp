#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/subdivision_operators.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record subdivide_mesh(StageContext& context, Scheme scheme, int levels) {
  const Surface cage = get_surface(context.inputs[0]);
  if (scheme == Scheme::loop) advise_on_cage(context, cage);
  return record_of(context, steps::subdivided_mesh(cage, scheme, levels));
}

Record subdivide_field(StageContext& context, Scheme scheme, int levels, SubdivisionReport& report) {
  const SubdivisionOptions options{.levels = levels,
                                   .guard = context.parameters.flag("guard"),
                                   .trace_curl = context.stored,
                                   .keep_corrections = stores_operators(context)};
  Record record =
      record_of_new_field(context, steps::subdivision(get_surface_field(context.inputs[0]), scheme, options, &report));
  record.set_count("guarded", int{report.guarded},
                   "1 if the guard applied: it was on, and the field was curl-free and locally injective");
  record.set_count("held_back", report.held_back.empty() ? 0 : report.held_back.back(),
                   "Vertices that the guard held back at the last level");
  put_history(record, History::curl_per_level, report.largest_curl);
  return record;
}

Record run_subdivision(StageContext& context) {
  const Record& input = context.inputs[0];
  const Scheme scheme = scheme_of(context.parameters).value_or(Scheme::loop);
  const int levels = context.parameters.integer("levels");
  SubdivisionReport report;
  Record record = has(input, Part::field) ? subdivide_field(context, scheme, levels, report)
                                          : subdivide_mesh(context, scheme, levels);
  put_mesh_size(record, get_mesh(record));
  put_cage_operands(record, input);
  if (stores_operators(context)) put_subdivision_factors(record, report.corrections);
  return record;
}

}  // namespace

StageType subdivision_stage() {
  return {.name = "subdivision",
          .summary = "Subdivides the mesh, and its field if it has one, so that a curl-free field stays curl-free",
          .version = 4,
          .inputs = {"mesh"},
          .provides = {"mesh"},
          .passes = {"field"},
          .parameters = {levels_parameter(0, "Each makes four faces of one"),
                         scheme_parameter({},
                                          "Loop's, of the triangles; or Catmull-Clark's, of the polygons into quads, "
                                          "which takes only a curl-free field"),
                         Parameter::boolean(
                             "guard", true,
                             "Keep the map locally injective; acts only on a curl-free, locally injective field")},
          .headline = {"faces", "curl_max", "held_back"},
          .run = run_subdivision,
          .cost = {0, 550},
          .size = [](const Parameters& parameters, Size input) {
            return Size{refined_by_levels(parameters, input).fine_faces};
          }};
}

}  // namespace subfield
