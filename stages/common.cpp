#include "subfield/stages/common.h"

#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

Record on_mesh_of(const Record& input) {
  Record record;
  record.copy(input, "/mesh");
  record.copy(input, "/source");
  return record;
}

void store_mesh(Record& record, const TriangleMesh& mesh) {
  put_mesh(record, mesh);
  record.set_count("vertices", mesh.vertex_count(), "Vertices of the mesh");
  record.set_count("faces", mesh.face_count(), "Faces of the mesh");
}

void store_field(Record& record, const TriangleMesh& mesh, const DirectionalField& field) {
  put_field(record, field);
  record.set_metric("curl_max", relative_curl(mesh, field),
                    "Largest curl on an edge, over the mean size of the vectors' integrals along edges");
  record.set_count("singularities", std::ssize(field.singularities), "Singular vertices");
  if (!field.locks.empty())
    record.set_metric("alignment_error", lock_error(field),
                      "Largest angle, in radians, between a hard constraint or an aligned edge and its vector");
}

void store_defects(Record& record, int flipped_faces, int wrong_cones) {
  record.set_count("flipped_faces", flipped_faces, "Faces that the map flips or collapses");
  record.set_count("wrong_cones", wrong_cones, "Interior vertices whose angle sum in the map is not 2 pi (1 - index)");
}

void store_curl_operator(Record& record, const TriangleMesh& mesh, const DirectionalField& field) {
  put_matrix(record, "/operators/curl", vector_curl_operator(mesh, field),
             "Curl on each edge and sheet, NE x 3NF, of /field/vectors flattened; boundary rows are zero");
}

void advise_on_cage(StageContext& context, const TriangleMesh& mesh) {
  constexpr int dense = 20000;
  constexpr double thin_quality = 0.25;
  constexpr double tolerated_share = 0.1;
  if (context.inputs[0].text("stage_type") != "import") return;
  double thin_area = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (triangle_quality(mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2)) < thin_quality)
      thin_area += mesh.area(f);
  }
  const double share = thin_area / total_area(mesh);
  if (mesh.face_count() <= dense && share <= tolerated_share) return;
  context.notes.push_back(fmt::format(
      "{}, so it would gain from a cage: try --cage-faces 4000, or a cage stage",
      share > tolerated_share
          ? fmt::format("{:.0f}% of the mesh is long thin triangles, which subdivision distorts", 100 * share)
          : fmt::format("the mesh is dense ({} faces)", mesh.face_count())));
}

// The range is wider than any mesh allows, so that too many levels are refused with the size that they would need.
Parameter levels_parameter(int least, std::string help) {
  return Parameter::integer("levels", 3, least, 30, std::move(help));
}

Parameter store_operators_parameter() {
  return Parameter::boolean("store_operators", false, "Also store the operators, which are of the fine mesh's size");
}

Load subdivided_load(const Parameters& parameters, Load input, double bytes_per_face, double bytes_per_sheet) {
  const double faces = input.elements * std::pow(4.0, parameters.integer("levels"));
  return {faces, input.width, faces * (bytes_per_face + bytes_per_sheet * input.width)};
}

}  // namespace subfield
