#include "subfield/formats/gltf/tangents.h"

#include <map>

#include "subfield/formats/gltf/accessor.h"
#include "subfield/formats/gltf/texture_settings.h"
#include "subfield/formats/number_type.h"
#include "subfield/geometry/transfer/shading.h"

namespace subfield::gltf {

void renew_tangents(Document& document, Json& primitive, int uv_set) {
  const Json& attributes = primitive.at("attributes");
  const Accessor indices(document, primitive.at("indices"));
  const Accessor given_positions(document, attributes.at("POSITION"));
  const Accessor given_normals(document, attributes.at("NORMAL"));
  const Accessor given_uv(document, attributes.at(uv_semantic(uv_set)));
  given_normals.require_shape(given_positions.count(), 3, "NORMAL");

  // Vertices that were split for another attribute have one tangent.
  std::map<std::array<double, 3>, int> numbers;
  std::vector<Vec3> positions;
  std::vector<Face> faces(indices.count() / 3);
  std::vector<Vec3f> normals(indices.count());
  std::vector<Complex> uv(indices.count());
  for (int h = 0; h < indices.count(); ++h) {
    const auto row = static_cast<int>(indices.value(h));
    const auto vector = [&](const Accessor& of) { return Vec3(of.value(row, 0), of.value(row, 1), of.value(row, 2)); };
    const Vec3 position = vector(given_positions);
    const auto [number, is_new] = numbers.try_emplace({position.x(), position.y(), position.z()}, positions.size());
    if (is_new) positions.push_back(position);
    faces[face_of(h)][h % 3] = number->second;
    normals[h] = vector(given_normals).normalized().cast<float>();
    if (!normals[h].allFinite() || normals[h].isZero(0)) normals[h] = Vec3f::UnitZ();
    uv[h] = {given_uv.value(row, 0), 1 - given_uv.value(row, 1)};
  }

  const Buffer<Tangent> of_corners = corner_tangents(faces, positions, normals, uv);
  std::vector<Tangent> of_rows(given_positions.count(), Tangent(1, 0, 0, 1));
  for (int h = 0; h < indices.count(); ++h) of_rows[static_cast<int>(indices.value(h))] = of_corners[h];
  primitive["attributes"]["TANGENT"] =
      document.add_vertex_table(make_table(NumberType::float32, of_rows.size(), 4, [&](std::size_t row, std::size_t c) {
        return of_rows[row][static_cast<Eigen::Index>(c)];
      }));
  for (std::size_t i = 0; i < part(primitive, "targets").size(); ++i) {
    if (primitive["targets"][i].size() > 1) primitive["targets"][i].erase("TANGENT");
  }
}

}  // namespace subfield::gltf
