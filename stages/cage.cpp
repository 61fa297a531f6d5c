#include "subfield/geometry/subdivision/cage.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/remesher.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/pipeline/stage.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

CageOptions options_of(const Parameters& parameters) {
  CageOptions options{.faces = parameters.integer("faces"), .fit = parameters.flag("fit")};
  if (parameters.has("tolerance")) options.tolerance = parameters.real("tolerance");
  if (parameters.has("loosest_tolerance")) {
    if (!options.tolerance) throw InputError("`loosest_tolerance` needs a `tolerance`");
    options.loosest_tolerance = parameters.real("loosest_tolerance");
  }
  return options;
}

double loosest_tolerance(const CageOptions& options) {
  return std::max(options.tolerance.value_or(0), options.loosest_tolerance);
}

void tell_outcome(StageContext& context, const CageOptions& options, int faces, double distance) {
  constexpr double tolerated_miss = 0.2;  // Of the number of faces.
  if (!options.tolerance) {
    if (std::abs(faces - options.faces) <= tolerated_miss * options.faces) return;
    // A mesh that is not fitted is a means to an end, and its count is a hint.
    (options.fit ? context.warnings : context.notes)
        .push_back(fmt::format(
            "the cage has {} faces, not {}: the mesh's topology, creases and thin parts allow no nearer count", faces,
            options.faces));
    return;
  }
  context.notes.push_back(fmt::format(
      "chose a cage of {} faces, whose surface is within {:.2g}% of the input's diagonal", faces, 100 * distance));
  if (const double loosest = loosest_tolerance(options); distance > loosest)
    context.warnings.push_back(fmt::format("no cage was found within the tolerance of {:.2g}%", 100 * loosest));
}

Record run_cage(StageContext& context) {
  const TriangleMesh input = get_mesh(context.inputs[0]);
  const CageOptions options = options_of(context.parameters);
  const FittedCage cage = fit_cage(input, options);
  Record record = on_new_mesh(context.inputs[0], input, cage.mesh, cage.nearest);
  drop_attributes(context, record);
  if (options.tolerance) {
    put_numbers(record, "/input/tolerance", std::vector{loosest_tolerance(options)}, {},
                "The distance from this mesh, over its diagonal, that the cage was to keep");
  }
  const double diagonal = bounding_box(input.positions()).diagonal().norm();
  tell_outcome(context, options, cage.mesh.face_count(), cage.hausdorff / diagonal);
  record.set_metric("hausdorff", cage.hausdorff,
                    "Two-sided Hausdorff distance between the input and the cage at level 3, in mesh units");
  record.set_metric("rms", cage.rms, "Two-sided RMS distance between the input and the cage at level 3, in mesh units");
  record.set_metric("hausdorff_relative", cage.hausdorff / diagonal,
                    "The Hausdorff distance over the diagonal of the input's bounding box");
  record.set_metric("rms_relative", cage.rms / diagonal,
                    "The RMS distance over the diagonal of the input's bounding box");
  if (context.stored)
    put_matrix(record, "/operators/S_V", loop_matrix(cage.mesh),
               "One level of Loop subdivision of the cage's vertices");
  return record;
}

Load cage_load(const Parameters& parameters, Load input) {
  const double faces = parameters.integer("faces");
  Load load{.elements = faces, .bytes = 400 * input.elements + 10000 * faces};
  if (!parameters.has("tolerance")) return load;
  // Scans and parts need 15 to 36 faces over the tolerance, and the search keeps its best cage beside the latest.
  constexpr double faces_times_tolerance = 36;
  constexpr double search_bytes = 12000;
  const double loosest = loosest_tolerance(options_of(parameters));
  load.possible_elements = std::min<double>(faces_times_tolerance / loosest, max_tolerance_faces);
  load.possible_bytes = search_bytes * load.possible_elements;
  return load;
}

}  // namespace

StageType cage_stage() {
  const auto tolerance = [](const char* name, const char* help) {
    return Parameter{.name = name, .type = Parameter::Type::real, .help = help, .least = 1e-5, .most = 1};
  };
  return {
      .name = "cage",
      .summary = "Makes a coarse, well-shaped cage whose subdivision lies on the input, and keeps its creases",
      .version = 3,
      .inputs = {"mesh"},
      .provides = {"mesh"},
      .parameters =
          {Parameter::integer("faces", 4000, 4, 10'000'000, "About how many faces the cage has"),
           tolerance("tolerance",
                     "Hausdorff distance over the diagonal, at every level; if given, it decides the number of faces"),
           tolerance("loosest_tolerance",
                     "Where `tolerance` would need more than `faces` faces, it is loosened, up to this"),
           Parameter::boolean("fit", true,
                              "If false, the vertices stay on the input, for a mesh that is not to be subdivided")},
      .headline = {"faces", "rms_relative", "hausdorff_relative"},
      .run = run_cage,
      .load = cage_load};
}

}  // namespace subfield
