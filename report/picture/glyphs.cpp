#include "subfield/report/picture/glyphs.h"

#include <limits>

#include "subfield/report/picture/layout.h"

namespace subfield {
namespace {

struct GlyphSite {
  Vec3 point = {0, 0, -std::numeric_limits<double>::infinity()};
  int face = -1;
};

/// What shows of the surface at each point of the grid.
std::vector<GlyphSite> glyph_sites(const Projection& view, const PictureOptions& options, double spacing) {
  const double row_spacing = std::sqrt(0.75) * spacing;
  const int columns = 1 + static_cast<int>(options.width / spacing);
  const int rows = 1 + static_cast<int>(picture_height(options) / row_spacing);
  std::vector<GlyphSite> sites(static_cast<std::size_t>(rows) * columns);
  const auto first_from = [](double x, int count) {
    return x > 0 ? static_cast<int>(std::ceil(std::min<double>(x, count))) : 0;
  };
  for (int f = 0; f < view.mesh().face_count(); ++f) {
    const auto corner = [&](int c) -> const Vec3& { return view.points()[view.mesh().faces()[f][c]]; };
    const Vec3 low = corner(0).cwiseMin(corner(1)).cwiseMin(corner(2));
    const Vec3 high = corner(0).cwiseMax(corner(1)).cwiseMax(corner(2));
    for (int row = first_from(low.y() / row_spacing, rows); row < rows && row * row_spacing <= high.y(); ++row) {
      const double shift = 0.5 * (row % 2);
      for (int column = first_from(low.x() / spacing - shift, columns);
           column < columns && (column + shift) * spacing <= high.x(); ++column) {
        const Complex place((column + shift) * spacing, row * row_spacing);
        const auto to = [&](int c) { return Complex(corner(c).x(), corner(c).y()) - place; };
        const Vec3 areas(cross(to(1), to(2)), cross(to(2), to(0)), cross(to(0), to(1)));
        const Vec3 weights = areas / areas.sum();
        const Vec3 point = weights[0] * corner(0) + weights[1] * corner(1) + weights[2] * corner(2);
        GlyphSite& site = sites[row * columns + column];
        if ((weights.array() >= 0).all() && point.z() > site.point.z()) site = {point, f};
      }
    }
  }
  std::erase_if(sites, [](const GlyphSite& site) { return site.face < 0; });
  return sites;
}

}  // namespace

void add_glyphs(Canvas& canvas, const PictureOptions& options, const Projection& view, const Layer& layer,
                double full_length) {
  constexpr double shortest_shown = 0.2;
  const double unit = mark_scale(options);
  const double spacing = 21 * unit;
  const double arm_length = 0.43 * spacing;
  const int n = layer.width / 3;
  for (const GlyphSite& site : glyph_sites(view, options, spacing)) {
    const auto add_stroke = [&](const Vec3& from, const Vec3& to) {
      canvas.add_line(site.point + from, site.point + to, 1.4 * unit, n == 1 ? palette::crease : palette::glyph,
                      view.facing_of_face(site.face));
    };
    const double longest = layer.magnitude(site.face);
    const double size = n == 1 ? std::sqrt(std::min(1.0, longest / full_length)) : 1;
    if (!(longest > 0 && std::isfinite(longest) && size > shortest_shown)) continue;
    for (int k = 0; k < n; ++k) {
      const Vec3 arm = view.camera().direction(layer.vector(site.face, k)) * (size * arm_length / longest);
      add_stroke(n == 1 ? Vec3(-arm) : Vec3::Zero(), arm);
      if (n > 1) continue;
      const Vec3 barb = 0.3 * Vec3(-arm.y(), arm.x(), 0);
      for (const double side : {-1, 1}) add_stroke(arm, 0.4 * arm + side * barb);
    }
  }
}

}  // namespace subfield
