#include "subfield/geometry/jobs/certificate.h"

namespace subfield {

std::string_view Certificate::fault() const {
  if (injective == false) return "the map is not locally injective";
  if (seamless == false) return "the map is not seamless";
  if (on_grid == false) return "the map is not on the integer grid";
  if (sound == false) return "the quad mesh is not sound";
  if (uncrossed == false) return "quads pass through each other";
  if (joined == false) return "sheets that meet in the input are not joined";
  if (keeps_groups == false) return "faces of the model are far from their areas in the quads";
  if (packed == false) return "the atlas has faces that are flipped, overlap or lack their padding";
  if (survives_rounding == false) return "the map is not locally injective as it is written";
  return "";
}

Certificate& Certificate::operator&=(const Certificate& other) {
  for (const auto claim : {&Certificate::injective, &Certificate::on_grid, &Certificate::sound,
                           &Certificate::survives_rounding, &Certificate::seamless, &Certificate::uncrossed,
                           &Certificate::packed, &Certificate::joined, &Certificate::keeps_groups}) {
    if (other.*claim) this->*claim = *(other.*claim) && (this->*claim).value_or(true);
  }
  return *this;
}

Certificate certify(const MapQuality& quality, std::optional<double> integer_error) {
  return {.injective = quality.valid(),
          .on_grid = integer_error ? std::optional(*integer_error <= integer_tolerance) : std::nullopt,
          .seamless = quality.seam_error <= seam_tolerance};
}

Certificate certify(const AtlasQuality& quality) { return {.packed = quality.valid()}; }

Certificate certify(const QuadQuality& quality) {
  return {.sound = quality.sound(),
          .uncrossed = quality.crossing_quads ? std::optional(quality.crossing_quads == 0) : std::nullopt,
          .joined = quality.open_junctions ? std::optional(quality.open_junctions == 0) : std::nullopt};
}

}  // namespace subfield
