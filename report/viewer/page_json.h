#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include <Eigen/Geometry>

#include "subfield/formats/io/json.h"
#include "subfield/report/picture/colour_scale.h"

/// How the viewer's data is written. `data.js` reads it.
namespace subfield {

Json json_vector(const Vec3& vector);
Json json_scale(const ColourScale& scale);

/// An array as the bytes of a JavaScript typed array.
template <class T>
Json json_bytes(const std::vector<T>& values) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(values.data());
  return Json::binary({bytes, bytes + values.size() * sizeof(T)});
}

/// The JSON, and after it a line of base64 for each of those arrays. In the JSON, the line's number stands for it.
std::string page_text(Json json);

/// The characters that it takes for this many bytes.
constexpr double packed_size_of(double bytes) { return bytes * 4 / 3; }

/// About the characters that it takes in the page.
double size_in_page(const Json& json);

/// The page has positions in single precision, so it has them within the unit ball.
class PageSpace {
 public:
  explicit PageSpace(const Eigen::AlignedBox3d& box);

  Eigen::Vector3f point(const Vec3& position) const { return ((position - centre_) / radius_).cast<float>(); }
  /// The way back.
  Json json() const;

 private:
  Vec3 centre_;
  double radius_;
};

}  // namespace subfield
