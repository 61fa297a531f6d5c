#include "subfield/geometry/integrability/descent.h"

namespace subfield {

std::vector<int> faces_at_risk(std::span<const Jacobian> from, std::span<const Jacobian> to, double least_share) {
  return parallel_filter(static_cast<int>(from.size()), [&](int f) {
    const double mixed = dot(from[f].a, to[f].a) - dot(from[f].b, to[f].b);
    return !(to[f].determinant() > least_share * from[f].determinant()) ||
           (mixed < 0 && mixed * mixed >= from[f].determinant() * to[f].determinant());
  });
}

std::vector<Jacobian> part_way(std::span<const Jacobian> from, std::span<const Jacobian> to, double share) {
  std::vector<Jacobian> result(from.size());
  for (std::size_t f = 0; f < from.size(); ++f)
    result[f] = {from[f].a + share * (to[f].a - from[f].a), from[f].b + share * (to[f].b - from[f].b)};
  return result;
}

}  // namespace subfield
