#include "subfield/formats/field/field_file.h"
#include "subfield/formats/parts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Surface tagged_surface(StageContext& context) {
  const Parameters& parameters = context.parameters;
  Surface surface = get_surface(context.inputs[0]);
  const std::optional<Path> file = parameters.file("path");
  surface.mesh =
      with_features(surface.mesh, file ? read_features(*file, surface.mesh, *surface.source_map()) : Features());
  if (file) {
    surface.mesh = with_corners_at_turns(surface.mesh, parameters.real("corner_angle"));
    return surface;
  }
  const std::string& method = parameters.text("method");
  const CreaseChoice thresholds = CreaseOptions{parameters.real("angle"), parameters.real("corner_angle")};
  return steps::creases(surface, method == "angle" ? thresholds : Creases::automatic,
                        method == "cad" ? steps::LineSearch::on_cad_parts : steps::LineSearch::everywhere,
                        context.observer());
}

Record run_creases(StageContext& context) {
  const Surface surface = tagged_surface(context);
  const TriangleMesh& mesh = surface.mesh;
  Record record = record_of(context, surface);
  record.erase(path_of(Part::cad));  // A finer tessellation of that would have its creases, and not these.
  put_mesh_size(record, mesh);
  const Features features = features_of(mesh);
  record.set_count("creases", std::ssize(features.creases), "Edges that subdivision keeps sharp");
  record.set_count("corners", std::ssize(features.corners), "Vertices that subdivision keeps in place");
  record.set_metric("crease_length", crease_length(mesh), "Length of all creases, in mesh units");
  if (stores_operators(context)) put_crease_operator(record, mesh);
  return record;
}

}  // namespace

StageType creases_stage() {
  return {.name = "creases",
          .summary = "Tags the edges that subdivision keeps sharp, and the vertices that it keeps in place",
          .version = 4,
          .inputs = {"mesh"},
          .provides = {"mesh"},
          .parameters = {Parameter::choice("method", {"angle", "lines", "cad"},
                                           "By the two angles; or by finding the real feature lines, as `--fit` does; "
                                           "`cad` is `lines`, but spares a dense scan the search"),
                         Parameter::real("angle", CreaseOptions().angle, 0, 180,
                                         "An edge is a crease if the normal turns across it by more degrees"),
                         Parameter::real("corner_angle", CreaseOptions().corner_angle, 0, 180,
                                         "A vertex is a corner if its crease or boundary turns by more degrees"),
                         {.name = "path",
                          .type = Parameter::Type::file,
                          .help = "Rows `vertex vertex` for a crease and `vertex` for a corner; it replaces the "
                                  "method, and its corners add to those of `corner_angle`"}},
          .headline = {"creases", "corners"},
          .run = run_creases,
          .cost = {100}};
}

}  // namespace subfield
