#include "subfield/formats/origin.h"

#include <algorithm>

#include "subfield/formats/content.h"
#include "subfield/geometry/subdivision/fidelity.h"

namespace subfield {
namespace {

/// `/input` is laid out as `/mesh` is. This copies those parts of one to the other.
void copy_mesh_arrays(const Record& from, const std::string& from_group, Record& to, const std::string& to_group) {
  for (const char* name : {"/vertices", "/faces", "/twins", "/outgoing"}) {
    if (from.has(from_group + name)) to.datasets[to_group + name] = from.datasets.at(from_group + name);
  }
}

}  // namespace

void keep_input(Record& record, const Record& before, const TriangleMesh& mesh_before) {
  if (before.has("/input")) return record.copy(before, "/input");
  Record input;
  put_mesh(input, mesh_before);
  copy_mesh_arrays(input, "/mesh", record, "/input");
  record.datasets["/input/vertices"].description = "Vertex positions of the imported mesh, from which /mesh was made";
  record.datasets["/input/faces"].description = "Faces of the imported mesh";
}

void keep_cage(Record& record, const Record& before, const TriangleMesh& mesh_before) {
  if (mesh_before.levels() > 0) return record.copy(before, "/mesh/cage_vertices");
  put_vectors(record, "/mesh/cage_vertices", mesh_before.positions(), {mesh_before.positions().size(), 3},
              "Where the cage's vertices, which are the mesh's first, lay before subdivision");
}

TriangleMesh get_input(const Record& record, const TriangleMesh& mesh) {
  if (!record.has("/input")) return mesh;
  Record input;
  copy_mesh_arrays(record, "/input", input, "/mesh");
  return get_mesh(input);
}

bool is_own_cage(const Record& record) {
  if (!record.has("/input")) return true;
  if (!record.has("/mesh/cage_vertices")) return false;
  const SharedArray<std::byte>& cage = record.datasets.at("/mesh/cage_vertices").bytes;
  const SharedArray<std::byte>& input = record.datasets.at("/input/vertices").bytes;
  return std::equal(cage.begin(), cage.end(), input.begin(), input.end());
}

std::optional<int> count_folded_faces(const Record& record, const TriangleMesh& mesh) {
  if (mesh.levels() == 0) return 0;
  if (!record.has("/mesh/cage_vertices")) return std::nullopt;
  const auto cage = record.require("/mesh/cage_vertices", Dataset::Type::float64, {Record::any, 3}).as<Vec3>();
  return static_cast<int>(folded_faces(mesh, cage).size());
}

std::optional<double> measure_distance_to_input(const Record& record, const TriangleMesh& mesh) {
  if (!record.has("/input")) return mesh.levels() == 0 ? std::optional(0.0) : std::nullopt;
  return distance_to_input(mesh, get_input(record, mesh));
}

}  // namespace subfield
