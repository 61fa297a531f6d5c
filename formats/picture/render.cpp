#include "subfield/formats/picture/render.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/picture/camera.h"
#include "subfield/formats/picture/canvas.h"
#include "subfield/formats/picture/checker.h"
#include "subfield/formats/picture/quad_picture.h"
#include "subfield/formats/picture/style.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/uv_vertices.h"

namespace subfield {
namespace {

Vec3 vector_of(const Layer& layer, int f, int k) {
  return {layer.at(f, 3 * k), layer.at(f, 3 * k + 1), layer.at(f, 3 * k + 2)};
}

/// A flow of mass is nearly zero over most of the surface, and its singularities there are noise.
bool is_transport(const Scene& scene) { return scene.find("source") != nullptr; }

class Painter {
 public:
  Painter(const Scene& scene, const PictureOptions& options, const Layer* layer, bool checker)
      : scene_(scene),
        options_(options),
        mesh_(scene.mesh),
        layer_(layer),
        checker_(checker),
        unit_(mark_scale(options)),
        width_(options.width),
        height_(picture_height(options)),
        canvas_(width_, height_),
        singular_(scene.field && !scene.field->singularities.empty() && !is_transport(scene) &&
                  (checker || (layer != nullptr && layer->name == "field"))),
        camera_(mesh_, options.azimuth, options.elevation, picture_frame(options, singular_ || coloured())) {
    for (const Vec3& p : mesh_.positions()) points_.push_back(camera_.point(p));
    if (coloured()) choose_range();
  }

  Image paint() {
    draw_surface();
    draw_creases();
    if (checker_) draw_seams();
    if (layer_ != nullptr && layer_->width > 1) draw_glyphs();
    if (singular_) draw_singularities();
    if (coloured()) draw_colour_bar();
    return canvas_.image();
  }

 private:
  /// A scalar is shown by colour, and so is the length of a single vector.
  bool coloured() const { return layer_ != nullptr && layer_->width <= 3; }
  double scalar(int i) const { return layer_->width == 1 ? layer_->at(i) : vector_of(*layer_, i, 0).norm(); }

  /// Values on faces have spikes at singularities, which must not take the whole range.
  void choose_range() {
    std::vector<double> values;
    for (int i = 0; i < (layer_->on_faces ? mesh_.face_count() : mesh_.vertex_count()); ++i) {
      if (std::isfinite(scalar(i)) && !is_flipped(i)) values.push_back(scalar(i));
    }
    if (values.empty()) return;
    std::sort(values.begin(), values.end());
    low_ = layer_->width == 3 ? 0 : values.front();
    high_ = values[layer_->on_faces ? values.size() * 995 / 1000 : values.size() - 1];
    if (high_ - low_ <= 1e-9 * std::abs(high_)) high_ = low_ + (low_ == 0 ? 1 : std::abs(low_));
  }

  bool is_flipped(int f) const { return layer_->name == "distortion" && layer_->at(f) < 0; }

  void draw_surface() {
    constexpr double crease = 0.8;
    std::vector<Vec3> normals(mesh_.vertex_count(), Vec3::Zero());
    std::vector<Vec3> face_normals(mesh_.face_count());
    for (int f = 0; f < mesh_.face_count(); ++f) {
      face_normals[f] = camera_.direction(mesh_.normal(f));
      for (const int v : mesh_.faces()[f]) normals[v] += face_normals[f];
    }
    for (Vec3& normal : normals) normal.normalize();
    const double square = checker_ && !scene_.has_grid ? checker_square_size(scene_.uv) : 1;
    canvas_.draw_surface(points_, mesh_.faces(), [&](int f, const Vec3& weights) -> Colour {
      Vec3 normal = Vec3::Zero();
      Complex uv = 0;
      double value = 0;
      for (int c = 0; c < 3; ++c) {
        const int v = mesh_.faces()[f][c];
        const bool is_sharp = mesh_.has_features() && mesh_.kind(v) != VertexKind::smooth;
        normal += weights[c] * (!is_sharp && normals[v].dot(face_normals[f]) > crease ? normals[v] : face_normals[f]);
        if (checker_) uv += weights[c] * scene_.uv[3 * f + c];
        if (coloured()) value += weights[c] * scalar(layer_->on_faces ? f : v);
      }
      Colour colour = checker_     ? checker_colour(uv / square)
                      : coloured() ? sequential_colour((value - low_) / (high_ - low_))
                                   : plain_colour();
      if (coloured() && is_flipped(f)) colour = alarm_colour();
      normal = normal.normalized() * (face_normals[f].z() < 0 ? -1 : 1);
      const double light = light_on(normal);
      return colour * static_cast<float>(coloured() ? 0.45 + 0.6 * light : light);  // Shade must not pass for a value.
    });
  }

  void draw_creases() {
    const Colour ink = colour_of(0x101318);
    const Features features = features_of(mesh_);
    for (const auto& [from, to] : features.creases) canvas_.draw_line(points_[from], points_[to], 2 * unit_, ink);
    for (const int v : mesh_.corners()) canvas_.draw_ball(points_[v], 3.5 * unit_, ink);
  }

  void draw_seams() {
    for (int h = 0; h < mesh_.halfedge_count(); ++h) {
      if (mesh_.owns_edge(h) && is_seam(mesh_, scene_.uv, h))
        canvas_.draw_line(points_[mesh_.tail(h)], points_[mesh_.head(h)], 2.4 * unit_, colour_of(0x7a2810));
    }
  }

  /// On a hexagonal grid of the picture, so that they are evenly spread on any mesh.
  void draw_glyphs() {
    const double spacing = 21 * unit_;
    const int n = layer_->width / 3;
    const Colour ink = colour_of(n == 1 ? 0x14181f : 0x27466e);
    for (int row = 0; row * 0.866 * spacing < height_; ++row) {
      for (int column = 0; column * spacing < width_; ++column) {
        const Eigen::Vector2d place(spacing * (column + 0.5 * (row % 2)), 0.866 * spacing * row);
        const auto [f, depth] = canvas_.surface_at(place.x(), place.y());
        if (f < 0) continue;
        const Vec3 centre(place.x(), place.y(), depth);
        double longest = 0;
        for (int k = 0; k < n; ++k) longest = std::max(longest, vector_of(*layer_, f, k).norm());
        const double length = 0.43 * spacing * (n == 1 ? std::sqrt(std::min(1.0, longest / high_)) : 1);
        for (int k = 0; k < n && longest > 0 && length > 0.08 * spacing; ++k) {
          const Vec3 arm = camera_.direction(vector_of(*layer_, f, k)) * (length / longest);
          canvas_.draw_line(n == 1 ? Vec3(centre - arm) : centre, centre + arm, 1.4 * unit_, ink);
          if (n > 1) continue;
          const Vec3 barb = 0.3 * Vec3(-arm.y(), arm.x(), 0);
          for (const double side : {-1, 1})
            canvas_.draw_line(centre + arm, centre + 0.4 * arm + side * barb, 1.4 * unit_, ink);
        }
      }
    }
  }

  void draw_singularities() {
    const double radius = (scene_.field->singularities.size() > 300 ? 4 : 7) * unit_;
    std::set<int, std::greater<>> present;
    for (const auto& [v, numerator] : scene_.field->singularities) {
      canvas_.draw_ball(points_[v], radius, index_colour(numerator));
      if (present.size() < most_in_legend) present.insert(numerator);
    }
    const int n = scene_.field->n;
    int row = 0;
    for (const int numerator : present) {
      draw_legend_entry(canvas_, options_, row++, index_colour(numerator),
                        numerator % n == 0 ? fmt::format("{:+}", numerator / n) : fmt::format("{:+}/{}", numerator, n));
    }
  }

  void draw_colour_bar() {
    constexpr int ticks = 4;
    const double left = width_ - 140 * unit_;
    const double bottom = 0.8 * height_;
    const double length = 0.5 * height_;
    for (int i = 0; i <= 2 * length; ++i) {
      const double y = bottom - i / 2.0;
      canvas_.draw_line({left, y, Canvas::overlay}, {left + 22 * unit_, y, Canvas::overlay}, 1,
                        sequential_colour(i / (2 * length)));
    }
    for (int i = 0; i <= ticks; ++i) {
      const double value = low_ + (high_ - low_) * i / ticks;
      canvas_.draw_number(left + 32 * unit_, bottom - length * i / ticks, 14 * unit_,
                          fmt::format("{:.3g}", std::abs(value) < 1e-4 * (high_ - low_) ? 0 : value));
    }
  }

  const Scene& scene_;
  const PictureOptions& options_;
  const TriangleMesh& mesh_;
  const Layer* layer_;
  bool checker_;
  double unit_;
  int width_;
  int height_;
  Canvas canvas_;
  bool singular_;
  Camera camera_;
  std::vector<Vec3> points_;
  double low_ = 0;
  double high_ = 1;
};

}  // namespace

double picture_bytes(int width) {
  constexpr double packing = 10;
  return (Canvas::bytes_per_pixel + packing) * width * picture_height({.width = width});
}

Image render(const Scene& scene, const PictureOptions& options) {
  if (options.width < 16 || options.width > 6000) throw InputError("a picture's width must be from 16 to 6000 pixels");
  std::vector<std::string> names;
  if (scene.quads) names.emplace_back("quads");
  if (!scene.uv.empty()) names.emplace_back("checker");
  for (const Layer& layer : scene.layers) names.push_back(layer.name);
  names.emplace_back("surface");
  const std::string& show = options.show == "auto" ? names[0] : options.show;
  if (std::find(names.begin(), names.end(), show) == names.end()) {
    throw InputError(fmt::format("there is no \"{}\" to show; there is {}", show, fmt::join(names, ", ")));
  }
  if (scene.quads && show == "quads") return render_quads(*scene.quads, scene.mesh, options);
  return Painter(scene, options, scene.find(show), show == "checker").paint();
}

}  // namespace subfield
