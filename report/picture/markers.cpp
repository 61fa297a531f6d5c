#include "subfield/report/picture/markers.h"

#include <map>
#include <set>

#include <fmt/format.h>

#include "subfield/formats/scene/colour.h"

namespace subfield {
namespace {

/// `number_of` gives a numerator's label, and `rises` says whether that grows with it.
std::vector<MarkerGroup> group_by_colour(const std::vector<Singularity>& singularities,
                                         const std::function<std::string(int)>& number_of, bool rises) {
  constexpr int largest = palette::largest_numerator;
  std::map<int, std::vector<Singularity>, std::greater<>> by_colour;
  for (const Singularity& singularity : singularities)
    by_colour[std::clamp(singularity.numerator, -largest, largest)].push_back(singularity);

  std::vector<MarkerGroup> groups;
  for (const auto& [numerator, members] : by_colour) {
    MarkerGroup& group = groups.emplace_back(MarkerGroup{"", palette::of_index(numerator), {}});
    std::set<int> present;
    for (const Singularity& member : members) {
      present.insert(member.numerator);
      group.vertices.push_back(member.vertex);
    }
    const int bound = numerator > 0 ? numerator - 1 : numerator + 1;
    group.label =
        present.size() == 1 ? number_of(*present.begin()) : ((numerator > 0) == rises ? "> " : "< ") + number_of(bound);
  }
  return groups;
}

}  // namespace

std::vector<MarkerGroup> singularity_markers(const DirectionalField& field) {
  const auto index_of = [n = field.n](int numerator) {
    return numerator % n == 0 ? fmt::format("{:+}", numerator / n) : fmt::format("{:+}/{}", numerator, n);
  };
  return group_by_colour(field.singularities, index_of, true);
}

std::vector<MarkerGroup> irregular_vertex_markers(const QuadMesh& quads) {
  std::vector<Singularity> singularities;
  for (const auto& [vertex, valence] : irregular_vertices(quads)) singularities.push_back({vertex, 4 - valence});
  const auto valence_of = [](int numerator) { return std::to_string(4 - numerator); };
  return group_by_colour(singularities, valence_of, false);
}

bool is_crowded(const std::vector<MarkerGroup>& groups) {
  constexpr std::size_t many = 300;
  std::size_t count = 0;
  for (const MarkerGroup& group : groups) count += group.vertices.size();
  return count > many;
}

}  // namespace subfield
