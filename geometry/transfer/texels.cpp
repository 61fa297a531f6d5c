#include "subfield/geometry/transfer/texels.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "subfield/geometry/atlas/raster.h"
#include "subfield/geometry/number_lists.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

constexpr int band_rows = 32;

class TexelRaster {
 public:
  TexelRaster(const Topology& mesh, std::span<const Complex> uv, int size, int gutter,
              const std::function<bool(int)>& may_cross)
      : mesh_(mesh), uv_(uv), size_(size), gutter_(gutter), may_cross_(may_cross) {
    std::vector<std::pair<int, int>> faces;
    std::vector<std::pair<int, int>> outline;
    const auto add = [&](auto& entries, int item, double low, double high) {
      for (int band = cell_at(low, size) / band_rows; band <= cell_at(high, size) / band_rows; ++band)
        entries.emplace_back(band, item);
    };
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      const double low = std::min(at(h).imag(), at(next(h)).imag());
      const double high = std::max(at(h).imag(), at(next(h)).imag());
      if (h % 3 == 0) add(faces, face_of(h), std::min(low, at(h + 2).imag()), std::max(high, at(h + 2).imag()));
      if (!is_joined(h)) add(outline, h, low - gutter, high + gutter);
    }
    const int bands = (size + band_rows - 1) / band_rows;
    faces_ = {bands, faces};
    outline_ = {bands, outline};
  }

  TexelBand band(int first_row, int end_row) const {
    TexelBand band{first_row, end_row};
    const std::size_t count = static_cast<std::size_t>(end_row - first_row) * size_;
    band.texels.reserve(count);
    band.shown.reserve(count);
    band.own.reserve(count);
    std::vector<Claim> claims(count);
    for (const int f : faces_[first_row / band_rows]) add_face(f, band, claims);
    band.own.assign(band.shown.begin(), band.shown.end());
    add_gutters(band, claims);
    return band;
  }

 private:
  /// On a texel, by the edge of an outline that is nearest to it; or by a face.
  struct Claim {
    static constexpr int by_face = -2;
    float squared_distance = std::numeric_limits<float>::infinity();
    int halfedge = -1;
  };

  /// In texels.
  Complex at(int h) const { return static_cast<double>(size_) * uv_[h]; }
  bool is_joined(int h) const {
    const int twin = mesh_.twin(h);
    return twin >= 0 && uv_[h] == uv_[next(twin)] && uv_[next(h)] == uv_[twin];
  }
  int place_in_image(int column, int row) const { return (size_ - 1 - row) * size_ + column; }

  SurfacePoint point_in(int f, Complex place) const {
    const Complex first = at(3 * f + 1) - at(3 * f);
    const Complex second = at(3 * f + 2) - at(3 * f);
    const double area = cross(first, second);
    if (area == 0) return {f};
    return {f, static_cast<float>(cross(place - at(3 * f), second) / area),
            static_cast<float>(cross(first, place - at(3 * f)) / area)};
  }

  /// The rows go to and fro, so that each texel is next to the one before.
  void add_face(int f, TexelBand& band, std::vector<Claim>& claims) const {
    const std::array corners{at(3 * f), at(3 * f + 1), at(3 * f + 2)};
    const auto [lowest, highest] = std::ranges::minmax_element(corners, {}, [](Complex z) { return z.imag(); });
    const int end_row = std::min(band.end_row, cell_at(highest->imag(), size_) + 1);
    for (int row = std::max(band.first_row, cell_at(lowest->imag(), size_)); row < end_row; ++row) {
      double left = size_;
      double right = 0;
      for (int c = 0; c < 3; ++c) {
        if (passage_of_height(corners[c], corners[next(c)], row + 0.5) == 0) continue;
        const double x = x_at_height(corners[c], corners[next(c)], row + 0.5);
        left = std::min(left, x);
        right = std::max(right, x);
      }
      const int first = cell_at(left + 0.5, size_ + 1);
      const int count = cell_at(right + 0.5, size_ + 1) - first;
      if (count <= 0) continue;
      const SurfacePoint start = point_in(f, {first + 0.5, row + 0.5});
      const SurfacePoint last = count > 1 ? point_in(f, {first + count - 0.5, row + 0.5}) : start;
      const float step = 1.0F / static_cast<float>(std::max(1, count - 1));
      for (int n = 0; n < count; ++n) {
        const int i = row % 2 == 0 ? n : count - 1 - n;
        const float share = step * static_cast<float>(i);
        claims[(row - band.first_row) * size_ + first + i] = {0, Claim::by_face};
        band.texels.push_back(place_in_image(first + i, row));
        band.shown.push_back({f, start.u + share * (last.u - start.u), start.v + share * (last.v - start.v)});
      }
    }
  }

  /// From 0 at its tail to 1 at its head.
  double nearest_on(int h, Complex place) const {
    const Complex along = at(next(h)) - at(h);
    return along == 0.0 ? 0 : std::clamp(dot(place - at(h), along) / std::norm(along), 0.0, 1.0);
  }

  /// The point of the chart of face `f` that a straight walk from that face finds at a place, or else stops at.
  SurfacePoint walk_to(int f, Complex place) const {
    constexpr int most_steps = 32;
    SurfacePoint point = point_in(f, place);
    for (int step = 0; step < most_steps; ++step) {
      const int c = point.weight(0) <= std::min(point.u, point.v) ? 0 : point.u <= point.v ? 1 : 2;
      const int beyond = next(3 * point.face + c);
      if (point.weight(c) >= 0 || !is_joined(beyond)) break;
      point = point_in(face_of(mesh_.twin(beyond)), place);
    }
    const float u = std::max(point.u, 0.0F);
    const float v = std::max(point.v, 0.0F);
    const float sum = std::max(point.weight(0), 0.0F) + u + v;
    return {point.face, u / sum, v / sum};
  }

  void add_gutter_texel(int h, int column, int row, TexelBand& band) const {
    const Complex centre(column + 0.5, row + 0.5);
    const auto share = static_cast<float>(nearest_on(h, centre));
    std::array<float, 3> weights{};
    weights[h % 3] = 1 - share;
    weights[next(h) % 3] = share;
    band.texels.push_back(place_in_image(column, row));
    band.own.push_back({face_of(h), weights[1], weights[2]});

    const int twin = mesh_.twin(h);
    if (twin < 0 || at(h) == at(next(h)) || !may_cross_(h)) return band.shown.push_back(band.own.back());
    const Complex turn = (at(twin) - at(next(twin))) / (at(next(h)) - at(h));
    band.shown.push_back(walk_to(face_of(twin), at(next(twin)) + turn * (centre - at(h))));
  }

  void add_gutters(TexelBand& band, std::vector<Claim>& claims) const {
    const auto for_each_near = [&](int h, const auto& visit) {
      for_each_row_near(at(h), at(next(h)), gutter_ - 0.5, size_, size_, [&](int row, int first, int last) {
        for (int column = first; row >= band.first_row && row < band.end_row && column <= last; ++column)
          visit(column, row, claims[(row - band.first_row) * size_ + column]);
      });
    };
    const std::span<const int> outline = outline_[band.first_row / band_rows];
    for (const int h : outline) {
      for_each_near(h, [&](int column, int row, Claim& claim) {
        if (claim.halfedge == Claim::by_face) return;
        const Complex centre(column + 0.5, row + 0.5);
        const auto squared =
            static_cast<float>(std::norm(at(h) + nearest_on(h, centre) * (at(next(h)) - at(h)) - centre));
        if (squared < claim.squared_distance) claim = {squared, h};
      });
    }
    for (const int h : outline) {
      for_each_near(h, [&](int column, int row, const Claim& claim) {
        if (claim.halfedge == h) add_gutter_texel(h, column, row, band);
      });
    }
  }

  const Topology& mesh_;
  std::span<const Complex> uv_;
  int size_;
  int gutter_;
  const std::function<bool(int)>& may_cross_;
  /// By band: the faces that reach into it, and the halfedges of the outlines whose gutters do.
  NumberLists faces_{0, {}};
  NumberLists outline_{0, {}};
};

}  // namespace

void for_each_texel_band(const Topology& mesh, std::span<const Complex> uv, int size, int gutter,
                         const std::function<bool(int)>& may_cross,
                         const std::function<void(const TexelBand&)>& visit) {
  const TexelRaster raster(mesh, uv, size, gutter, may_cross);
  parallel_blocks(size, band_rows, [&](int first_row, int end_row) { visit(raster.band(first_row, end_row)); });
}

}  // namespace subfield
