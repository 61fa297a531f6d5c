#include "subfield/stages/support/results.h"

#include <fmt/format.h>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/origin.h"
#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/mesh/refinement.h"

namespace subfield {
namespace {

/// The map between a new mesh and the user's file, through the input.
SourceMap through_input(const SourceMap& file, SourceMap nearest, const Topology& input) {
  const int shift = 2 * input.levels();
  for (int& v : nearest.vertices) {
    // A vertex that subdivision made is not in the file; a corner of the face that it lies in stands for it.
    const int ancestor = face_of(input.outgoing(v)) >> shift;
    v = file.vertices[v < std::ssize(file.vertices) ? v : input.tail(descendant(3 * ancestor, 0, input.levels()))];
  }
  for (int& f : nearest.faces) f = file.faces[f >> shift];
  SourceMap map{nearest.vertices, nearest.faces, file.vertex_to_mesh, file.face_to_mesh};
  for (int& v : map.vertex_to_mesh) v = v < 0 ? v : nearest.vertex_to_mesh[v];
  for (int& f : map.face_to_mesh) f = f < 0 ? f : nearest.face_to_mesh[((f + 1) << shift) - 1];
  return map;
}

}  // namespace

Record on_mesh_of(const Record& input) {
  Record record;
  record.copy(input, "/mesh");
  record.copy(input, "/source");
  record.copy(input, "/input");
  copy_attributes(input, record);
  return record;
}

Record on_new_mesh(const Record& before, const TriangleMesh& mesh_before, const TriangleMesh& mesh, SourceMap nearest) {
  Record record;
  store_mesh(record, mesh);
  put_source(record, through_input(get_source(before, mesh_before), std::move(nearest), mesh_before));
  keep_input(record, before, mesh_before);
  return record;
}

void tell_lost_attributes(StageContext& context, const Record& before) {
  const std::vector<std::string> parts = describe_attributes(before);
  if (!parts.empty())
    context.warnings.push_back(fmt::format("the new mesh does not keep, of the file: {}", short_list(parts)));
}

void drop_attributes(StageContext& context, Record& record) {
  tell_lost_attributes(context, context.inputs[0]);
  erase_attributes(record);
}

void store_mesh(Record& record, const TriangleMesh& mesh) {
  put_mesh(record, mesh);
  record.set_count("vertices", mesh.vertex_count(), "Vertices of the mesh");
  record.set_count("faces", mesh.face_count(), "Faces of the mesh");
}

void store_split_mesh(Record& record, const TriangleMesh& whole, const TriangleMesh& mesh,
                      std::span<const int> parents) {
  const int shift = 2 * whole.levels();
  const Record before = std::exchange(record, {});
  SourceMap source = get_source(before, whole);
  // A vertex that is not in the file has a corner of its face stand for it.
  for (int v = static_cast<int>(source.vertices.size()); v < mesh.vertex_count(); ++v) {
    const int ancestor = parents[face_of(mesh.outgoing(v))] >> shift;
    const int stand_in = source.vertices[whole.tail(descendant(3 * ancestor, 0, whole.levels()))];
    source.vertices.push_back(stand_in);
  }
  const std::vector<int> file_faces = std::exchange(source.faces, {});
  for (const int parent : parents) source.faces.push_back(file_faces[parent >> shift]);
  for (int& f : source.face_to_mesh) f = f < 0 ? f : f << shift;

  store_mesh(record, mesh);
  put_source(record, source);
  whole.levels() > 0 ? keep_input(record, before, whole) : record.copy(before, "/input");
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

void store_undefined_indices(StageContext& context, Record& record, const TriangleMesh& mesh,
                             const DirectionalField& field) {
  const std::vector<int> vertices = vertices_without_index(mesh, field);
  if (vertices.empty()) return;
  put_undefined_indices(record, vertices);
  record.set_count("undefined_indices", std::ssize(vertices),
                   "Vertices that have no index, as the field vanishes there");
  context.warnings.push_back(fmt::format(
      "the index is undefined where the field vanishes: at {} of {} vertices, which are not counted as singularities",
      vertices.size(), mesh.vertex_count()));
}

void store_defects(Record& record, int flipped_faces, int wrong_cones) {
  record.set_count("flipped_faces", flipped_faces, "Faces that the map flips or collapses");
  record.set_count("wrong_cones", wrong_cones, "Interior vertices whose angle sum in the map is not 2 pi (1 - index)");
}

void store_cells(Record& record, double area) {
  record.set_count("cells", std::llround(area), "Unit squares that the integer-grid map covers");
}

void store_curl_operator(Record& record, const TriangleMesh& mesh, const DirectionalField& field) {
  put_matrix(record, "/operators/curl", vector_curl_operator(mesh, field),
             "Curl on each edge and sheet, NE x 3NF, of /field/vectors flattened; boundary rows are zero");
}

}  // namespace subfield
