#include "subfield/geometry/fields/field_scale.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

void require_sizes(std::span<const double> sizes) {
  for (std::size_t v = 0; v < sizes.size(); ++v) {
    if (!(sizes[v] > 0) || std::isinf(sizes[v]))
      throw InputError(fmt::format("the size at vertex {} is {}, but a size must be positive", v, sizes[v]));
  }
  if (sizes.empty()) return;
  const auto [least, most] = std::minmax_element(sizes.begin(), sizes.end());
  if (*most > max_size_ratio * *least) {
    throw InputError(
        fmt::format("the size is {:.3g} at vertex {} and {:.3g} at vertex {}; the limit of their ratio is {}", *least,
                    least - sizes.begin(), *most, most - sizes.begin(), max_size_ratio));
  }
}

FieldScale::FieldScale(const TriangleMesh& mesh, const RosyOptions& options) {
  if (!(options.smoothing >= 0) || std::isinf(options.smoothing))
    throw InputError(fmt::format("the smoothing must be 0 or more, not {}", options.smoothing));
  if (options.smoothing > 0) smoothing_length_ = options.smoothing * bounding_box(mesh.positions()).diagonal().norm();
  if (options.size.empty()) return;
  if (std::ssize(options.size) != mesh.vertex_count()) {
    throw InputError(
        fmt::format("there are {} sizes, but the mesh has {} vertices", options.size.size(), mesh.vertex_count()));
  }
  require_sizes(options.size);

  for (const double size : options.size) log_sizes_.push_back(std::log(size / options.size.front()));
  double map_area = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const auto [a, b, c] = mesh.faces()[f];
    face_sizes_.push_back(std::exp((log_sizes_[a] + log_sizes_[b] + log_sizes_[c]) / 3));
    map_area += mesh.area(f) / (face_sizes_[f] * face_sizes_[f]);
  }
  const double factor = std::sqrt(map_area / total_area(mesh));
  for (double& size : face_sizes_) size *= factor;
}

double FieldScale::inertia(const TriangleMesh& mesh, int f, double share) const {
  constexpr double least = 1e-9;  // Keeps a Laplacian definite.
  constexpr double most = 1e9;
  return std::clamp(mesh.area(f) / std::pow(share * smoothing_length_ * size_of_face(f), 2), least, most);
}

std::vector<double> FieldScale::conformal_turns(const TriangleMesh& mesh) const {
  if (log_sizes_.empty()) return {};
  // The field's angle and the logarithm of its length are conjugate: one changes across an edge as the other along it.
  std::vector<double> turns = dual_weights(mesh);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) >= 0) turns[h] = (log_sizes_[mesh.tail(h)] - log_sizes_[mesh.head(h)]) / turns[h];
  }
  return turns;
}

}  // namespace subfield
