#include <algorithm>

#include "subfield/formats/field/field_file.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/pipeline/stage.h"
#include "subfield/stages/support/cage_advice.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_nrosy(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const TriangleMesh mesh = get_mesh(context.inputs[0]);
  advise_on_cage(context, mesh);
  const auto aligns = [&](const char* kind) {
    return std::count(parameters.list("align").begin(), parameters.list("align").end(), kind) > 0;
  };
  RosyOptions options{parameters.integer("n"), aligns("curvature"), aligns("boundary"), aligns("features"),
                      parameters.real("feature_angle")};
  const SourceMap source = get_source(context.inputs[0], mesh);
  std::string steering;
  if (const auto file = parameters.file("constraints")) {
    options.constraints = read_constraints(*file, mesh, source);
    steering = file->string();
  }
  if (const auto file = parameters.file("singularities")) {
    options.singularities = read_singularities(*file, options.n, source);
    steering += (steering.empty() ? "" : " and ") + file->string();
  }
  const DirectionalField field = within(steering, [&] { return smoothest_rosy(mesh, options); });
  Record record = on_mesh_of(context.inputs[0]);
  store_field(record, mesh, field);
  if (!context.stored) return record;
  store_curl_operator(record, mesh, field);
  put_matrix(record, "/operators/connection_laplacian", connection_laplacian(mesh, options.n),
             "Dirichlet energy of the N-th power of the field, 2F x 2F: real and imaginary parts, in frames along each "
             "face's halfedge 0");
  return record;
}

}  // namespace

StageType nrosy_stage() {
  using Type = Parameter::Type;
  return {.name = "nrosy",
          .summary = "Designs the smoothest N-RoSy field, freely or steered",
          .inputs = {"mesh"},
          .provides = {"mesh", "field"},
          .parameters = {Parameter::integer("n", 4, 1, max_degree, "Vectors per face"),
                         {.name = "align",
                          .type = Type::list,
                          .help = "What the field follows",
                          .fallback = Words(),
                          .choices = {"curvature", "boundary", "features"}},
                         Parameter::real("feature_angle", 40, 0, 180,
                                         "Degrees by which the normal turns across a feature edge, at least"),
                         {.name = "constraints",
                          .type = Type::file,
                          .help = "Rows `face x y z [weight]`; hard without a weight"},
                         {.name = "singularities",
                          .type = Type::file,
                          .help = "Rows `vertex numerator`, or a .sings file: the field has these and no others"}},
          .headline = {"singularities", "curl_max"},
          .run = run_nrosy,
          .load = [](const Parameters& parameters, Load input) {
            return Load{input.elements, 1.0 * parameters.integer("n"), 1500 * input.elements};
          }};
}

}  // namespace subfield
