#include "subfield/geometry/symmetry/orbits.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

/// What tells a component from the others.
struct Likeness {
  explicit Likeness(const TriangleMesh& mesh) : topology(component_topologies(mesh).front()) {
    for (int f = 0; f < mesh.face_count(); ++f) centroid += mesh.area(f) * mesh.barycentre(f);
    const double area = total_area(mesh);
    centroid /= area;
    size = std::sqrt(area);
  }

  ComponentTopology topology;
  Vec3 centroid = Vec3::Zero();
  double size = 0;
};

/// Per component, the one that is its image, to within `gap`. Empty unless they pair off.
std::vector<int> partners_in(const MirrorPlane& plane, std::span<const Likeness> components, double gap) {
  std::vector<int> partners(components.size(), -1);
  for (int i = 0; i < std::ssize(components); ++i) {
    if (partners[i] >= 0) continue;
    const Vec3 image = plane.image_of(components[i].centroid);
    double least = gap;
    for (int other = i; other < std::ssize(components); ++other) {
      const double miss =
          (components[other].centroid - image).norm() + std::abs(components[other].size - components[i].size);
      if (miss >= least || partners[other] >= 0 || components[other].topology != components[i].topology) continue;
      least = miss;
      partners[i] = other;
    }
    if (partners[i] < 0) return {};
    partners[partners[i]] = i;
  }
  return partners;
}

}  // namespace

Orbits orbits_of(std::span<const Piece> components, const Mirrors& mirrors, double diagonal) {
  constexpr double exactly = 0.005;
  const bool is_exact = mirrors.asymmetry.is_of_facets;
  std::vector<Likeness> likenesses;
  for (const Piece& component : components) likenesses.emplace_back(component.mesh);
  Orbits found;
  std::vector<std::vector<int>> partners;
  for (const MirrorPlane& plane : mirrors.planes) {
    std::vector<int> own = partners_in(plane, likenesses, (is_exact ? exactly : near_symmetry) * diagonal);
    if (own.empty()) continue;
    partners.push_back(std::move(own));
    found.planes.push_back(plane);
  }

  std::vector<bool> is_taken(components.size(), false);
  bool has_all_copies = true;
  for (int first = 0; first < std::ssize(components); ++first) {
    if (is_taken[first]) continue;
    is_taken[first] = true;
    Orbit& orbit = found.orbits.emplace_back(Orbit{{first}});
    for (std::size_t i = 0; i < partners.size(); ++i) {
      const std::vector<int> images = gathered(partners[i], orbit.members);
      if (images.front() == first) {
        orbit.own_planes.push_back(found.planes[i]);
      } else if (is_exact && std::ranges::none_of(images, [&](int image) { return is_taken[image]; })) {
        for (const int image : images) is_taken[orbit.members.emplace_back(image)] = true;
        orbit.copying_planes.push_back(found.planes[i]);
      } else {
        has_all_copies = false;
      }
    }
  }
  if (!has_all_copies) found.planes.clear();
  return found;
}

}  // namespace subfield
