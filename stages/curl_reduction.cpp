#include <fmt/format.h>

#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/integrability/polycurl.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record record_of_reduced(StageContext& context, const SurfaceField& field) {
  Record record = record_of_new_field(context, field);
  record.set_metric("curl_jump", largest_jump(field.mesh, field.field),
                    "Largest jump of a vector's component along a unit edge, in the vectors' units");
  if (stores_operators(context)) put_integrability_operators(record, field);
  return record;
}

Record reduce_exactly(StageContext& context, const SurfaceField& input) {
  CurlRemovalOptions options{.iterations = context.parameters.integer("iterations")};
  if (context.parameters.has("distortion_goal")) options.distortion_goal = context.parameters.real("distortion_goal");
  CurlRemovalReport report;
  Record record = record_of_reduced(context, steps::curl_reduction(input, options, context.observer(), &report));
  record.set_count("iterations", std::ssize(report.energies), "Newton steps of the attempt that was kept");
  record.set_count("attempts", report.attempts, "Attempts at a valid map");
  record.set_count("changed_singularities", report.changed_singularities, "Vertices whose index is not the input's");
  record.set_count("released_constraints", report.released_locks,
                   "Hard constraints and aligned edges that were given up");
  put_history(record, History::energy, report.energies);
  if (input.field.n > 2) put_defects(record, report.flipped_faces, report.wrong_cones);
  return record;
}

Record reduce_by_polycurl(StageContext& context, const SurfaceField& input) {
  PolyCurlReport report;
  const DirectionalField reduced =
      reduce_polycurl(input.mesh, input.field, {.iterations = context.parameters.integer("iterations")}, &report);
  if (!report.converged) {
    context.warnings.push_back(fmt::format("polycurl stopped after {} iterations with a jump of {:.2g} left",
                                           report.jumps.size(), largest_jump(input.mesh, reduced)));
  }
  SurfaceField field = steps::given_field(input, reduced, context.observer());
  field.cell_sizes = input.cell_sizes;
  Record record = record_of_reduced(context, field);
  record.set_count("iterations", std::ssize(report.jumps), "Gauss-Newton steps");
  put_history(record, History::curl_jump, report.jumps);
  return record;
}

Record run_curl_reduction(StageContext& context) {
  const auto reduce = context.parameters.text("method") == "exact" ? reduce_exactly : reduce_by_polycurl;
  return reduce(context, get_surface_field(context.inputs[0]));
}

}  // namespace

StageType curl_reduction_stage() {
  return {
      .name = "curl_reduction",
      .summary = "Removes a field's curl",
      .version = 6,
      .inputs = {"field"},
      .provides = {"mesh", "field"},
      .parameters =
          {Parameter::choice("method", {"exact", "polycurl"},
                             "Exactly, with a locally injective map; or as the paper does (N = 4 only)"),
           Parameter::integer("iterations", CurlRemovalOptions().iterations, 1, 100'000, "The most steps of one solve"),
           {.name = "distortion_goal",
            .type = Parameter::Type::real,
            .help = "While the mean distortion of `exact` is above this, it varies the scale and adds singularities",
            .least = 1,
            .most = 10}},
      .headline = {"curl_max", "flipped_faces", "iterations"},
      .run = run_curl_reduction,
      .cost = {5000}};
}

}  // namespace subfield
