#include "subfield/formats/picture/quad_picture.h"

#include <set>

#include "subfield/formats/picture/camera.h"
#include "subfield/formats/picture/style.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/geometry/quads/quad_surface.h"

namespace subfield {
namespace {

/// The edges are a part of each triangle's shading, so those that are hidden never show through.
void draw_quads(Canvas& canvas, const QuadMesh& on_canvas, std::span<const double> jacobians, double line_width) {
  constexpr double widest_share = 0.07;  // Of a small quad's edge, so that a fine mesh does not turn black.
  static const Colour ink = colour_of(0x27303d);
  const TriangleMesh triangles = quad_surface(on_canvas);
  std::vector<Colour> fills;
  std::vector<double> half_widths;
  for (std::size_t q = 0; q < on_canvas.faces.size(); ++q) {
    const QuadShape shape(corners_of(on_canvas.faces[q], on_canvas.vertices));
    const double light = light_on(shape.normal.z() < 0 ? Vec3(-shape.normal) : shape.normal);
    fills.emplace_back((jacobians[q] > 0 ? plain_colour() : alarm_colour()) * static_cast<float>(light));
    half_widths.push_back(std::min(line_width / 2, widest_share * (shape.lengths[0] + shape.lengths[1]) / 2));
  }
  canvas.draw_surface(triangles.positions(), triangles.faces(), [&](int f, const Vec3& weights) -> Colour {
    const double twice_area = triangles.area_vector(f).norm();
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      const bool is_diagonal = triangles.twin(h) >= 0;
      if (!is_diagonal && weights[prev(h) % 3] * twice_area < half_widths[f / 2] * triangles.edge(h).norm()) return ink;
    }
    return fills[f / 2];
  });
}

}  // namespace

Image render_quads(const QuadMesh& mesh, const TriangleMesh& surface, const PictureOptions& options) {
  const std::vector<IrregularVertex> irregular = irregular_vertices(mesh);
  const double unit = mark_scale(options);
  const Camera camera(surface, options.azimuth, options.elevation, picture_frame(options, !irregular.empty()));
  std::vector<Vec3> points;
  points.reserve(mesh.vertices.size());
  for (const Vec3& p : mesh.vertices) points.push_back(camera.point(p));

  Canvas canvas(options.width, picture_height(options));
  draw_quads(canvas, {points, mesh.faces}, scaled_jacobians(mesh), 1.1 * unit);
  std::set<int> valences;
  for (const auto& [v, valence] : irregular) {
    canvas.draw_ball(points[v], (irregular.size() > 300 ? 3.5 : 5) * unit, index_colour(4 - valence));
    if (valences.size() < most_in_legend) valences.insert(valence);
  }
  int row = 0;
  for (const int valence : valences)
    draw_legend_entry(canvas, options, row++, index_colour(4 - valence), std::to_string(valence));
  return canvas.image();
}

}  // namespace subfield
