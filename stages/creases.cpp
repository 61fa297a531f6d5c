#include "subfield/geometry/mesh/creases.h"

#include <fmt/format.h>

#include "subfield/formats/field/field_file.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

TriangleMesh tagged_mesh(StageContext& context, const TriangleMesh& mesh) {
  const Parameters& parameters = context.parameters;
  if (const auto file = parameters.file("path"))
    return with_features(mesh, read_features(*file, mesh, get_source(context.inputs[0], mesh)));
  if (parameters.text("method") == "cad" && is_dense_scan(mesh)) return with_features(mesh, {});
  if (parameters.text("method") != "angle") return tag_feature_lines(mesh);
  return tag_creases(mesh, {parameters.real("angle"), parameters.real("corner_angle")});
}

Record run_creases(StageContext& context) {
  const TriangleMesh mesh = tagged_mesh(context, get_mesh(context.inputs[0]));
  Record record = on_mesh_of(context.inputs[0]);
  store_mesh(record, mesh);
  const Features features = features_of(mesh);
  double length = 0;
  for (const auto& [a, b] : features.creases) length += (mesh.position(a) - mesh.position(b)).norm();
  record.set_count("creases", std::ssize(features.creases), "Edges that subdivision keeps sharp");
  record.set_count("corners", std::ssize(features.corners), "Vertices that subdivision keeps in place");
  record.set_metric("crease_length", length, "Length of all creases, in mesh units");
  if (context.parameters.text("method") != "angle" && !context.parameters.has("path")) {
    context.notes.push_back(mesh.has_features() ? fmt::format("chose {} edges as creases, and {} corners",
                                                              features.creases.size(), features.corners.size())
                                                : "found no feature line, so there are no creases");
  }
  return record;
}

}  // namespace

StageType creases_stage() {
  return {
      .name = "creases",
      .summary = "Tags the edges that subdivision keeps sharp, and the vertices that it keeps in place",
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
                      .help = "Rows `vertex vertex` for a crease and `vertex` for a corner; it replaces the method"}},
      .headline = {"creases", "corners"},
      .run = run_creases,
      .load = load_per_face<100>};
}

}  // namespace subfield
