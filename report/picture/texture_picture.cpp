#include "subfield/report/picture/texture_picture.h"

#include "subfield/formats/image/filtering.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/report/picture/canvas.h"
#include "subfield/report/picture/layout.h"
#include "subfield/report/picture/projection.h"

namespace subfield {
namespace {

/// Where the unit square of the UVs lies in the picture.
struct AtlasFrame {
  Eigen::Vector2d point(Complex uv) const { return {left + side * uv.real(), bottom - side * uv.imag()}; }

  double left;
  double bottom;
  double side;
};

void add_outlines(Canvas& canvas, const TexturedModel& model, const AtlasFrame& frame, double unit) {
  constexpr std::size_t most_edges = 100'000;
  const auto add = [&](Complex from, Complex to, double width) {
    canvas.add_overlay_line(frame.point(from), frame.point(to), width * unit, colour_of(palette::edge));
  };
  const std::array<Complex, 5> square{{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
  for (int c = 0; c < 4; ++c) add(square[c], square[c + 1], 1);
  const std::vector<int> outline = parallel_filter(
      model.mesh.halfedge_count(), [&](int h) { return model.mesh.twin(h) < 0 || is_seam(model.mesh, model.uv, h); });
  if (outline.size() > most_edges) return;
  for (const int h : outline) add(model.uv[h], model.uv[next(h)], 0.5);
}

}  // namespace

std::string render_textured(const TexturedModel& model, Image texture, const TriangleMesh& surface,
                            const PictureOptions& options) {
  constexpr double share_of_model = 0.6;  // Of the width.
  const TriangleMesh& mesh = model.mesh;
  const bool shows_model = options.show != "atlas";
  const double height = picture_height(options);
  const double side = shows_model ? 0.38 * options.width : 0.96 * height;
  const AtlasFrame frame{shows_model ? share_of_model * options.width : (options.width - side) / 2, (height + side) / 2,
                         side};

  // The faces of the atlas come first, and then those of the model.
  const Projection view(mesh, Camera(surface, options, false));
  std::vector<Vec3> points;
  std::vector<Face> faces;
  points.reserve(model.uv.size() + view.points().size());
  for (const Complex uv : model.uv) points.emplace_back(frame.point(uv).x(), frame.point(uv).y(), 0);
  for (int h = 0; h < mesh.halfedge_count(); h += 3) faces.push_back({h, h + 1, h + 2});
  if (shows_model) {
    const Vec3 shift(0, (1 - share_of_model) * height / 2, 0);
    for (const Vec3& point : view.points()) points.emplace_back(share_of_model * point + shift);
    const int first = mesh.halfedge_count();
    for (const auto& [a, b, c] : mesh.faces()) faces.push_back({first + a, first + b, first + c});
  }

  const auto corners = [&](int f) {
    const auto at = [&](int h) -> Varying {
      return {f < mesh.face_count() ? 1 : view.light_at_corner(h), static_cast<float>(model.uv[h].real()),
              static_cast<float>(model.uv[h].imag()), 0};
    };
    const int h = 3 * (f % mesh.face_count());
    return std::array{at(h), at(h + 1), at(h + 2)};
  };
  const FilteredImage image(std::move(texture), Encoding::linear);  // A canvas has its colours in sRGB.
  const auto colour_at = [&](const Varying& at) -> Colour {
    return at[0] * image.mean_around({at[1], at[2]}, 1, {Wrap::clamp, Wrap::clamp});
  };
  Canvas canvas(options.width, picture_height(options), {points, faces, corners, for_each_sample(colour_at)});
  add_outlines(canvas, model, frame, mark_scale(options));
  return canvas.png();
}

}  // namespace subfield
