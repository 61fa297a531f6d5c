#include "subfield/formats/dressing/losses.h"

#include <cmath>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// On the halves: the middle of its diagonal.
SurfacePoint centre_on_halves(int quad) { return {2 * quad, 0, 0.5F}; }

}  // namespace

bool would_lose_colours(const Look& look, const QuadAnchors& anchors, const TriangleMesh& halves,
                        const MeshAttributes& carried) {
  constexpr double visible =
      0.015;  // As the root of the mean square, of the light's root, which is about what is seen.
  const Buffer<Shade> given = corner_colours(look.mesh(), look.attributes());
  if (given.empty()) return false;
  const Buffer<Shade> kept = corner_colours(halves, carried);
  const int quads = halves.face_count() / 2;
  const double squares = parallel_sum(quads, [&](int q) {
    const Shade miss = anchors.of_quads()[q].blend(given).max(0).sqrt() - centre_on_halves(q).blend(kept).max(0).sqrt();
    return miss.square().maxCoeff();
  });
  return squares > visible * visible * quads;
}

double share_of_bent_normals(const QuadAnchors& anchors, std::span<const Vec3f> of_source,
                             std::span<const Vec3f> of_halves) {
  const double least_cosine = std::cos(2 * one_degree);
  const int quads = static_cast<int>(anchors.of_quads().size());
  const auto is_bent = [&](int q) {
    return anchors.of_quads()[q].blend(of_source).normalized().dot(centre_on_halves(q).blend(of_halves).normalized()) <
           least_cosine;
  };
  return parallel_sum(quads, is_bent) / quads;
}

std::set<std::string> materials_over_textures(const Look& look, const QuadAnchors& anchors) {
  constexpr double least_share = 1e-3;  // Of the textured area.
  if (!look.slots().contains(colour_slot)) return {};
  const std::vector<std::optional<LaidTexture>>& textures = look.slots().at(colour_slot).textures;
  const FaceMaterials& materials = look.materials();
  if (std::ranges::all_of(textures, &std::optional<LaidTexture>::has_value)) return {};

  std::map<int, int> covered;
  int textured = 0;
  const std::vector<SurfacePoint> corners = anchors.of_corners(0.3);
  for (std::size_t corner = 0; corner < corners.size(); ++corner) {
    if (!textures[materials.of_face[corners[corner].face]]) continue;
    ++textured;
    ++covered[materials.of_face[anchors.of_quads()[corner / 4].face]];
  }
  std::set<std::string> names;
  for (const auto& [material, count] : covered) {
    if (count > least_share * textured) names.insert(materials.materials[material].name);
  }
  return names;
}

}  // namespace subfield
