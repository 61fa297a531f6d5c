#include <fmt/format.h>

#include "subfield/geometry/fields/cone_pairs.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/integrability/polycurl.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

DirectionalField reduce_exactly(StageContext& context, const TriangleMesh& mesh, const DirectionalField& input,
                                Record& record) {
  CurlRemovalReport report;
  CurlRemovalOptions options{.iterations = context.parameters.integer("iterations")};
  if (context.parameters.has("distortion_goal")) options.distortion_goal = context.parameters.real("distortion_goal");
  DirectionalField field = remove_curl(mesh, input, options, &report);
  record.set_count("iterations", std::ssize(report.energies), "Newton steps of the attempt that was kept");
  record.set_count("attempts", report.attempts, "Attempts at a valid map");
  record.set_count("changed_singularities", report.changed_singularities, "Vertices whose index is not the input's");
  record.set_count("released_constraints", report.released_locks,
                   "Hard constraints and aligned edges that were given up");
  record.set_series("/history/energy", report.energies, "Mean distortion energy after each Newton step");
  if (report.released_locks > 0) {
    context.warnings.push_back(
        fmt::format("{} of {} hard constraints and aligned edges were released, as no {} was found that keeps them",
                    report.released_locks, input.locks.size(), field.n > 2 ? "valid map" : "curl-free field"));
  }
  if (const double error = lock_error(field); error > lock_tolerance) {
    context.notes.push_back(fmt::format(
        "some hard constraints or aligned edges are slightly at odds, and hold to {:.1g} radians only", error));
  }
  if (field.n <= 2) {
    context.notes.push_back(fmt::format(
        "for N = {} the field is made curl-free, but no valid (locally injective) map need exist, and none is sought",
        field.n));
    return field;
  }
  store_defects(record, report.flipped_faces, report.wrong_cones);
  if (!twisted_tori(mesh, input).empty()) {
    context.notes.emplace_back(
        "the field turns on its way around a torus that has no singularity. No flat map does that, so pairs of cones "
        "were added");
  }
  if (report.changed_singularities > 0) {
    context.notes.push_back(
        fmt::format("singularities were added, moved, cancelled or split to reach a valid map: the index changed at {} "
                    "vertices, and {} singularities became {}",
                    report.changed_singularities, input.singularities.size(), field.singularities.size()));
  }
  if (!report.valid)
    context.warnings.push_back(fmt::format("no valid map was found in {} attempts: {} faces stay flipped",
                                           report.attempts, report.flipped_faces));
  return field;
}

DirectionalField reduce_by_polycurl(StageContext& context, const TriangleMesh& mesh, const DirectionalField& input,
                                    Record& record) {
  PolyCurlReport report;
  DirectionalField field =
      reduce_polycurl(mesh, input, {.iterations = context.parameters.integer("iterations")}, &report);
  record.set_count("iterations", std::ssize(report.jumps), "Gauss-Newton steps");
  record.set_series("/history/curl_jump", report.jumps,
                    "Largest jump along a unit edge after each step, over the mean length");
  if (!report.converged)
    context.warnings.push_back(fmt::format("polycurl stopped after {} iterations with a jump of {:.2g} left",
                                           report.jumps.size(), largest_jump(mesh, field)));
  return field;
}

Record run_curl_reduction(StageContext& context) {
  const TriangleMesh mesh = get_mesh(context.inputs[0]);
  Record record = on_mesh_of(context.inputs[0]);
  const auto reduce = context.parameters.text("method") == "exact" ? reduce_exactly : reduce_by_polycurl;
  const DirectionalField field = reduce(context, mesh, get_field(context.inputs[0], mesh), record);
  store_field(record, mesh, field);
  store_undefined_indices(context, record, mesh, field);
  record.copy(context.inputs[0], "/field/size");
  record.set_metric("curl_jump", largest_jump(mesh, field),
                    "Largest jump of a vector's component along a unit edge, in the vectors' units");
  if (context.stored) store_curl_operator(record, mesh, field);
  return record;
}

Load curl_reduction_load(const Parameters& parameters, Load input) {
  const bool is_exact = parameters.text("method") == "exact";
  Load load = field_load(input, input.width, is_exact ? 2400 : 6000);
  load.may_have_curl = !is_exact;
  return load;
}

}  // namespace

StageType curl_reduction_stage() {
  return {
      .name = "curl_reduction",
      .summary = "Removes a field's curl",
      .version = 4,
      .inputs = {"field"},
      .provides = {"mesh", "field"},
      .parameters =
          {Parameter::choice("method", {"exact", "polycurl"},
                             "Exactly, with a locally injective map; or as the paper does (N = 4 only)"),
           Parameter::integer("iterations", 250, 1, 100'000, "The most steps of one solve"),
           {.name = "distortion_goal",
            .type = Parameter::Type::real,
            .help = "While the mean distortion of `exact` is above this, it varies the scale and adds singularities",
            .least = 1,
            .most = 10}},
      .headline = {"curl_max", "flipped_faces", "iterations"},
      .run = run_curl_reduction,
      .load = curl_reduction_load};
}

}  // namespace subfield
