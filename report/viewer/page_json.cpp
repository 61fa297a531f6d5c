#include "subfield/report/viewer/page_json.h"

#include <bit>

#include "subfield/formats/io/escape.h"

namespace subfield {

static_assert(std::endian::native == std::endian::little, "browsers read typed arrays with the low byte first");

Json json_vector(const Vec3& vector) { return Json::array({vector.x(), vector.y(), vector.z()}); }

Json json_scale(const ColourScale& scale) {
  std::vector<Json> ticks;
  for (const auto& [share, label] : scale.ticks()) ticks.push_back({{"share", share}, {"label", label}});
  return {{"low", scale.low},
          {"high", scale.high},
          {"ticks", ticks},
          {"largest", scale.is_clipped() ? Json(scale.label_of(scale.largest)) : Json()}};
}

std::string page_text(Json json) {
  std::string lines;
  lines.reserve(static_cast<std::size_t>(size_in_page(json)));
  int count = 0;
  for (std::vector<Json*> open{&json}; !open.empty();) {
    Json& value = *open.back();
    open.pop_back();
    if (value.is_binary()) {
      (lines += '\n') += base64({reinterpret_cast<const char*>(value.get_binary().data()), value.get_binary().size()});
      value = ++count;
    } else if (value.is_structured()) {
      for (Json& item : value) open.push_back(&item);
    }
  }
  return std::move(lines.insert(0, json_text(json)));
}

double size_in_page(const Json& json) {
  constexpr double key_or_number = 24;
  if (json.is_binary()) return packed_size_of(static_cast<double>(json.get_binary().size()));
  double size = key_or_number;
  if (!json.is_structured()) return size;
  for (const Json& item : json) size += key_or_number + size_in_page(item);
  return size;
}

PageSpace::PageSpace(const Eigen::AlignedBox3d& box)
    : centre_(box.center()), radius_(box.diagonal().norm() > 0 ? box.diagonal().norm() / 2 : 1) {}

Json PageSpace::json() const { return {{"centre", json_vector(centre_)}, {"radius", radius_}}; }

}  // namespace subfield
