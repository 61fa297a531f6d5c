#include <fmt/format.h>

#include "subfield/formats/field/expression.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

void check_vector(const Value& value) {
  const auto& expressions = std::get<Words>(value);
  if (expressions.size() != 3)
    throw InputError(fmt::format("it needs three expressions, for x, y and z, but has {}", expressions.size()));
  for (const std::string& expression : expressions) check_expression(expression);
}

/// Of a vector along the normal, only rounding would be left. Its direction means nothing.
Vec3 tangent_part(const Vec3& vector, const Vec3& normal) {
  constexpr double rounding = 1e-12;
  const Vec3 tangent = vector - vector.dot(normal) * normal;
  return tangent.lpNorm<Eigen::Infinity>() > rounding * vector.lpNorm<Eigen::Infinity>() ? tangent : Vec3::Zero();
}

Record run_formula(StageContext& context) {
  const Surface surface = get_surface(context.inputs[0]);
  const TriangleMesh& mesh = surface.mesh;
  std::vector<Vec3> barycentres(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) barycentres[f] = mesh.barycentre(f);
  std::vector<Vec3> vectors(mesh.face_count());
  for (int axis = 0; axis < 3; ++axis) {
    const Eigen::VectorXd values = evaluate_expression(context.parameters.list("vector")[axis], barycentres, "face");
    for (int f = 0; f < mesh.face_count(); ++f) vectors[f][axis] = values[f];
  }
  for (int f = 0; f < mesh.face_count(); ++f) vectors[f] = tangent_part(vectors[f], mesh.normal(f));
  const SurfaceField field = steps::given_field(surface, principal_matching(mesh, 1, vectors), context.observer());
  Record record = record_of_new_field(context, field);
  if (stores_operators(context)) put_operator(record, curl_recipe(field));
  return record;
}

}  // namespace

StageType formula_stage() {
  return {.name = "formula",
          .summary = "Samples a vector field at the faces' barycentres, and projects it to the faces",
          .version = 2,
          .inputs = {"mesh"},
          .provides = {"mesh", "field"},
          .parameters = {{.name = "vector",
                          .type = Parameter::Type::list,
                          .help = "Three expressions in x, y, z, r (the distance from the origin) and pi",
                          .required = true,
                          .check = check_vector}},
          .headline = {"singularities", "curl_max"},
          .run = run_formula,
          .cost = {450}};
}

}  // namespace subfield
