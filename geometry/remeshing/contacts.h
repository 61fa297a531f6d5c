#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "subfield/geometry/remeshing/nearest_point.h"

/// Where triangles pass through each other, or touch.
namespace subfield {

using Triangle = std::array<Vec3, 3>;

inline Triangle triangle_of(const TriangleMesh& mesh, int f) {
  return {mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2)};
}

/// The part of their planes' common line that two triangles share.
struct CrossingSegment {
  Vec3 from;
  Vec3 to;
};

/// Nothing unless a side of one passes through the inside of the other, or two sides of each pass through the other's,
/// as those of mirror images do. To graze it once, or to lie in its plane, is not enough. Of two with a common corner,
/// it has only the other end.
std::optional<CrossingSegment> crossing_of(const Triangle& a, const Triangle& b);

/// The places at which a surface touches itself or passes through itself, as the solids of an assembly and the parts of
/// a prop do. They are looked for only where they are asked for. It serves one thread at a time.
class Contacts {
 public:
  /// The tree must outlive it.
  explicit Contacts(const NearestPoint& surface);

  /// Whether two faces that both come this near to the point are in contact.
  bool has_one_near(const Vec3& point, double reach);

 private:
  struct Knowledge {
    /// The faces that it is in contact with, once they were sought.
    std::optional<std::vector<int>> partners;
    /// The last call of `has_one_near` that has measured it, and what that found.
    int question = 0;
    bool is_near = false;
  };

  bool are_in_contact(int f, int g) const;
  const std::vector<int>& in_contact_with(int f);

  const NearestPoint& surface_;
  const TriangleMesh& mesh_;
  /// A narrower gap is the rounding of a file's numbers.
  double least_gap_;
  /// Per face that has been looked at.
  std::unordered_map<int, Knowledge> known_;
  int question_ = 0;
};

}  // namespace subfield
