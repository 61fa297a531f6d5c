#include "subfield/geometry/remeshing/face_crosses.h"

namespace subfield {

std::vector<Cross> crosses_of(const EditableMesh& mesh) {
  constexpr int sweeps = 12;
  constexpr double weight_of_line = 10;
  std::vector<Cross> crosses(mesh.face_count());
  std::vector<Vec3> normals;
  std::vector<int> on_lines;
  for (int f = 0; f < mesh.face_count(); ++f) {
    normals.push_back(mesh.area_vector(3 * f).normalized());
    if (mesh.is_sharp(3 * f) || mesh.is_sharp(3 * f + 1) || mesh.is_sharp(3 * f + 2)) on_lines.push_back(f);
  }
  const std::vector<int> order = outward_from(on_lines, mesh.face_count(), [&](int f, const auto& reach) {
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (!mesh.is_sharp(h)) reach(face_of(mesh.twin(h)));
    }
  });
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const int f : order) {
      Vec3 sum = Vec3::Zero();
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        const bool is_line = mesh.is_sharp(h);
        const Cross other = is_line ? Cross(normals[f], mesh.edge(h)) : crosses[face_of(mesh.twin(h))];
        sum += (is_line ? weight_of_line : 1) * mesh.edge(h).norm() * other.arm_toward(sum);
      }
      crosses[f] = Cross(normals[f], sum.isZero(0) ? mesh.edge(3 * f) : sum);
    }
  }
  return crosses;
}

}  // namespace subfield
