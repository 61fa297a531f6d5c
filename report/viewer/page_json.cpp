#include "subfield/report/viewer/page_json.h"

#include <bit>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace subfield {

static_assert(std::endian::native == std::endian::little, "browsers read typed arrays with the low byte first");

JsonText json_object(const std::vector<std::pair<const char*, JsonText>>& members) {
  JsonText text;
  for (const auto& [name, value] : members)
    text.append(fmt::format("{}\"{}\":", text.empty() ? "" : ",", name)) += value;
  return '{' + text + '}';
}

JsonText json_list(const std::vector<JsonText>& items) { return fmt::format("[{}]", fmt::join(items, ",")); }

JsonText json_number(double number) { return std::isfinite(number) ? fmt::format("{}", number) : "null"; }

JsonText json_vector(const Vec3& vector) {
  return json_list({json_number(vector.x()), json_number(vector.y()), json_number(vector.z())});
}

JsonText json_scale(const ColourScale& scale) {
  std::vector<JsonText> ticks;
  for (const auto& [share, label] : scale.ticks())
    ticks.push_back(json_object({{"share", json_number(share)}, {"label", json_string(label)}}));
  return json_object({{"low", json_number(scale.low)},
                      {"high", json_number(scale.high)},
                      {"ticks", json_list(ticks)},
                      {"largest", scale.is_clipped() ? json_string(scale.label_of(scale.largest)) : "null"}});
}

PageSpace::PageSpace(const Eigen::AlignedBox3d& box)
    : centre_(box.center()), radius_(box.diagonal().norm() > 0 ? box.diagonal().norm() / 2 : 1) {}

JsonText PageSpace::json() const {
  return json_object({{"centre", json_vector(centre_)}, {"radius", json_number(radius_)}});
}

}  // namespace subfield
