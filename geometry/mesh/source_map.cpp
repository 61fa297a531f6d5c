#include "subfield/geometry/mesh/source_map.h"

#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

/// For each number below `count`, its first place among `numbers`; or -1.
std::vector<int> first_places(const std::vector<int>& numbers, std::size_t count) {
  std::vector<int> places(count, -1);
  for (int i = static_cast<int>(numbers.size()) - 1; i >= 0; --i) places[numbers[i]] = i;
  return places;
}

std::vector<int> passed_on(std::vector<int> numbers, const std::vector<int>& new_numbers) {
  for (int& number : numbers) number = number < 0 ? number : new_numbers[number];
  return numbers;
}

}  // namespace

SourceMap SourceMap::identity(int vertex_count, int face_count) {
  return {numbers_below(vertex_count), numbers_below(face_count), numbers_below(vertex_count),
          numbers_below(face_count)};
}

SourceMap SourceMap::of_kept(std::vector<int> vertices, std::vector<int> faces, std::size_t vertex_count,
                             std::size_t face_count) {
  std::vector<int> vertex_to_mesh = first_places(vertices, vertex_count);
  std::vector<int> face_to_mesh = first_places(faces, face_count);
  return {std::move(vertices), std::move(faces), std::move(vertex_to_mesh), std::move(face_to_mesh)};
}

SourceMap SourceMap::followed_by(SourceMap step) const {
  return {passed_on(std::move(step.vertices), vertices), passed_on(std::move(step.faces), faces),
          passed_on(vertex_to_mesh, step.vertex_to_mesh), passed_on(face_to_mesh, step.face_to_mesh)};
}

}  // namespace subfield
