#include "subfield/report/picture/quad_picture.h"

#include "subfield/geometry/quads/quad_patches.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/report/picture/layout.h"
#include "subfield/report/picture/legend.h"
#include "subfield/report/picture/projection.h"

namespace subfield {
namespace {

/// A quad mesh on the canvas, with quad q as the triangles 2 q and 2 q + 1.
struct ProjectedQuads {
  ProjectedQuads(const QuadMesh& quads, const Camera& camera)
      : faces(quads.faces), facings(quads.vertices.size(), Facing::none) {
    for (const Vec3& p : quads.vertices) points.push_back(camera.point(p));
    for (const auto& [a, b, c, d] : quads.faces) triangles.insert(triangles.end(), {{b, c, a}, {d, a, c}});
    for (const Face& triangle : triangles) {
      const Facing facing = facing_of(points[triangle[0]], points[triangle[1]], points[triangle[2]]);
      for (const int v : triangle) facings[v] = facings[v] | facing;
    }
  }

  SharedArray<Quad> faces;
  std::vector<Vec3> points;
  /// Each starts at the corner that is not on the diagonal.
  std::vector<Face> triangles;
  /// Per vertex.
  std::vector<Facing> facings;
};

/// Per quad: 0 if it is plain, 1 if it is inverted, and from 2 on for the colours of patches.
std::vector<int> paints_of(const QuadMesh& mesh, const std::vector<double>& jacobians, bool shows_patches) {
  std::vector<int> paints = shows_patches ? patch_colours(mesh, patches_of(mesh), palette::patches.size())
                                          : std::vector<int>(jacobians.size());
  for (std::size_t q = 0; q < paints.size(); ++q)
    paints[q] = !(jacobians[q] > 0) ? 1 : shows_patches ? 2 + paints[q] : 0;
  return paints;
}

/// The edges are a part of each triangle's paint, so those that are hidden never show through.
PaintedSurface quads_with_edges(const ProjectedQuads& quads, const std::vector<int>& paints, double line_width) {
  // The light, the distances from the triangle's two edges in half widths of a line, and the quad's paint.
  const auto corners = [&quads, &paints, line_width](int f) -> std::array<Varying, 3> {
    constexpr double widest_share = 0.07;  // Of a small quad's edge, so that a fine mesh does not turn black.
    const QuadShape shape(corners_of(quads.faces[f / 2], quads.points));
    const float light = light_on(shape.normal.z() < 0 ? Vec3(-shape.normal) : shape.normal);
    const auto paint = static_cast<float>(paints[f / 2]);
    const double half_width = std::min(line_width / 2, widest_share * (shape.lengths[0] + shape.lengths[1]) / 2);
    const auto& [tip, one, other] = quads.triangles[f];
    const Vec3 to_one = quads.points[one] - quads.points[tip];
    const Vec3 to_other = quads.points[other] - quads.points[tip];
    const double twice_area = to_one.cross(to_other).norm();
    const auto height_over = [&](const Vec3& edge) {
      return static_cast<float>(twice_area / edge.norm() / half_width);
    };
    return {Varying(light, 0, 0, paint), Varying(light, 0, height_over(to_other), paint),
            Varying(light, height_over(to_one), 0, paint)};
  };
  std::vector<Colour> colours{colour_of(palette::plain), colour_of(palette::alarm)};
  std::ranges::transform(palette::patches, std::back_inserter(colours), colour_of);
  const auto colour_at = [ink = colour_of(palette::edge), colours](const Varying& at) -> Colour {
    return std::min(at[1], at[2]) < 1 ? ink : Colour(at[0] * colours[std::lround(at[3])]);
  };
  return {quads.points, quads.triangles, corners, for_each_sample(colour_at)};
}

}  // namespace

bool has_inverted_quads(std::span<const double> jacobians) {
  return std::any_of(jacobians.begin(), jacobians.end(), [](double jacobian) { return !(jacobian > 0); });
}

std::string render_quads(const QuadMesh& mesh, const TriangleMesh& surface, const PictureOptions& options) {
  const std::vector<MarkerGroup> irregular = irregular_vertex_markers(mesh);
  const std::vector<double> jacobians = scaled_jacobians(mesh);
  const bool any_inverted = has_inverted_quads(jacobians);
  const ProjectedQuads quads(mesh, Camera(surface, options, !irregular.empty() || any_inverted));

  const std::vector<int> paints = paints_of(mesh, jacobians, options.show == "patches");
  const double unit = mark_scale(options);
  Canvas canvas(options.width, picture_height(options), quads_with_edges(quads, paints, 1.1 * unit));
  const double radius = (is_crowded(irregular) ? 3.5 : 5) * unit;
  for (const MarkerGroup& group : irregular) {
    for (const int v : group.vertices) canvas.add_ball(quads.points[v], radius, group.colour, quads.facings[v]);
  }
  Legend legend(canvas, options);
  legend.add_markers("valence", irregular);
  if (any_inverted) legend.add_patch("inverted", palette::alarm);
  return canvas.png();
}

}  // namespace subfield
