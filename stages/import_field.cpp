#include "subfield/formats/field/field_file.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_import_field(StageContext& context) {
  const Surface surface = get_surface(context.inputs[0]);
  std::variant<MatchingRule, Path> matching =
      context.parameters.text("matching") == "curl" ? MatchingRule::curl : MatchingRule::principal;
  if (const auto file = context.parameters.file("matching")) matching = *file;
  const DirectionalField read =
      read_field(context.parameters.files.at("path"), surface.mesh, *surface.source_map(), matching);
  const SurfaceField field = steps::given_field(surface, read, context.observer());
  Record record = record_of_new_field(context, field);
  if (stores_operators(context)) put_operator(record, curl_recipe(field));
  return record;
}

}  // namespace

StageType import_field_stage() {
  return {.name = "import_field",
          .summary = "Reads a field (.rawfield, .rosy or .h5) onto the mesh",
          .version = 2,
          .inputs = {"mesh"},
          .provides = {"mesh", "field"},
          .parameters = {{.name = "path", .type = Parameter::Type::file, .help = "The field's file", .required = true},
                         {.name = "matching",
                          .type = Parameter::Type::file,
                          .help = "The matching of least rotation, that of least curl, or a .matching file",
                          .fallback = std::string("principal"),
                          .choices = {"principal", "curl"}}},
          .headline = {"singularities", "curl_max"},
          .run = run_import_field,
          .cost = {1900}};
}

}  // namespace subfield
