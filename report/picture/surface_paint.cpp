#include "subfield/report/picture/surface_paint.h"

namespace subfield {
namespace {

/// `varying_at(h, light)` gives that of corner h.
PaintedSurface lit_surface(const Projection& view, auto varying_at, auto colour_at) {
  const auto corners = [&view, varying_at](int f) {
    const auto at = [&](int h) -> Varying { return varying_at(h, view.light_at_corner(h)); };
    return std::array{at(3 * f), at(3 * f + 1), at(3 * f + 2)};
  };
  return {view.points(), view.mesh().faces(), corners, for_each_sample(colour_at)};
}

/// Below this, a float holds whole numbers exactly.
constexpr double largest_varying = 1e7;

}  // namespace

PaintedSurface plain_surface(const Projection& view) {
  const auto varying_at = [](int /*corner*/, float light) -> Varying { return light * colour_of(palette::plain); };
  return lit_surface(view, varying_at, [](const Varying& colour) { return colour; });
}

PaintedSurface checkered_surface(const Projection& view, const Drawing& scene) {
  // The light, the place in squares from an even corner below the face, and whether it is flipped.
  const auto varying_at = [&uv = scene.uv, &distortion = *scene.find("distortion"), square = scene.checker_square](
                              int h, float light) -> Varying {
    const auto in_squares = [&](int corner) -> Eigen::Array2d {
      return Eigen::Array2d(uv[corner].real(), uv[corner].imag()) / square;
    };
    const Eigen::Array2d lowest = in_squares(h).min(in_squares(next(h))).min(in_squares(prev(h)));
    const Eigen::Array2f place = (in_squares(h) - 2 * (lowest / 2).floor()).min(largest_varying).cast<float>();
    return {light, place.x(), place.y(), distortion.is_alarm(face_of(h)) ? 1.0F : 0.0F};
  };
  const std::array colours{colour_of(palette::checker[0]), colour_of(palette::checker[1]), colour_of(palette::alarm)};
  return lit_surface(view, varying_at, [colours](const Varying& at) -> Colour {
    return at[0] * colours[at[3] > 0 ? 2 : (static_cast<int>(at[1]) ^ static_cast<int>(at[2])) & 1];
  });
}

PaintedSurface coloured_surface(const Projection& view, const Layer& layer, const ColourScale& scale) {
  // The light, the share of the bar, whether the value is undefined, and whether it is an alarm.
  const auto varying_at = [&mesh = view.mesh(), &layer, &scale](int h, float light) -> Varying {
    const int element = layer.on_faces ? face_of(h) : mesh.tail(h);
    const double share = scale.share_of(layer.magnitude(element));
    return {0.6F + 0.4F * light,  // Shade must not pass for a value.
            std::isnan(share) ? 0 : static_cast<float>(std::clamp(share, 0.0, 2.0)), std::isnan(share) ? 1.0F : 0.0F,
            layer.is_alarm(element) ? 1.0F : 0.0F};
  };
  const auto colour_at = [ramp = ColourRamp(), undefined = colour_of(palette::undefined),
                          alarm = colour_of(palette::alarm)](const Varying& at) -> Colour {
    return at[0] * (at[3] > 0 ? alarm : at[2] > 0 ? undefined : ramp(at[1]));
  };
  return lit_surface(view, varying_at, colour_at);
}

}  // namespace subfield
