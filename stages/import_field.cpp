#include "subfield/formats/field/field_degree.h"
#include "subfield/formats/field/field_file.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_import_field(StageContext& context) {
  const TriangleMesh mesh = get_mesh(context.inputs[0]);
  std::variant<MatchingRule, Path> matching =
      context.parameters.text("matching") == "curl" ? MatchingRule::curl : MatchingRule::principal;
  if (const auto file = context.parameters.file("matching")) matching = *file;
  const DirectionalField field =
      read_field(context.parameters.files.at("path"), mesh, get_source(context.inputs[0], mesh), matching);
  Record record = on_mesh_of(context.inputs[0]);
  store_field(record, mesh, field);
  store_undefined_indices(context, record, mesh, field);
  if (context.stored) store_curl_operator(record, mesh, field);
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
          .load = [](const Parameters& parameters, Load input) {
            const double n = foresee_degree(parameters.files.at("path"));
            constexpr double text_bytes = 100;
            return field_load(input, n, 100 + text_bytes * n);
          }};
}

}  // namespace subfield
