#include "subfield/geometry/conforming/seams.h"

#include <algorithm>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/mesh_rings.h"

namespace subfield {
namespace {

/// Deals the boundary of a sheet's quads out to its pages.
class RimFinder {
 public:
  explicit RimFinder(const SheetQuads& sheet)
      : positions_(sheet.quads.mesh.vertices),
        rounding_(1e-9 * sheet.surface.diagonal()),
        following_(positions_.size(), -1),
        is_taken_(positions_.size(), false) {
    const QuadRings rings = rings_of(sheet.quads.mesh);
    for (int side = 0; side < rings.side_count(); ++side) {
      if (rings.twin(side) < 0) following_[boundary_.emplace_back(rings.tail(side))] = rings.head(side);
    }
  }

  /// The two lips of a slit have vertices in the same places.
  std::vector<int> take(const Curve& rim) {
    const std::vector<int> ends = nearest_to(rim.point_at(rim.length()));
    std::vector<std::vector<int>> chains;
    for (const int start : nearest_to(rim.point_at(0))) {
      std::vector<int>& chain = chains.emplace_back(std::vector{start, following_[start]});
      while (chain.back() != start && std::ranges::count(ends, chain.back()) == 0)
        chain.push_back(following_[chain.back()]);
      if (is_taken_[start]) chains.pop_back();
    }
    const auto best =
        std::ranges::min_element(chains, {}, [&](const std::vector<int>& chain) { return misfit(chain, rim); });
    require(best != chains.end() && std::ranges::count(ends, best->back()) > 0);
    for (const int v : std::span(*best).first(best->size() - 1)) {
      require(!is_taken_[v]);
      is_taken_[v] = true;
    }
    return *best;
  }

 private:
  static void require(bool holds) {
    if (!holds) throw SolverError("the quads have no vertex at the end of a junction");
  }

  std::vector<int> nearest_to(const Vec3& point) const {
    const auto distance = [&](int v) { return (positions_[v] - point).norm(); };
    require(!boundary_.empty());
    const double least = distance(std::ranges::min(boundary_, {}, distance));
    std::vector<int> nearest;
    std::ranges::copy_if(boundary_, std::back_inserter(nearest),
                         [&](int v) { return distance(v) <= least + rounding_; });
    return nearest;
  }

  double misfit(std::span<const int> chain, const Curve& rim) const {
    const std::vector<double> shares = shares_along(chain, positions_);
    double worst = 0;
    for (std::size_t i = 1; i < chain.size(); ++i) {
      const Vec3 middle = (positions_[chain[i - 1]] + positions_[chain[i]]) / 2;
      worst = std::max(worst, (middle - rim.point_at((shares[i - 1] + shares[i]) / 2 * rim.length())).norm());
    }
    return worst;
  }

  SharedArray<Vec3> positions_;
  double rounding_;
  std::vector<int> boundary_;
  /// Per vertex of the boundary: the next, and whether a page has the edge to that.
  std::vector<int> following_;
  std::vector<bool> is_taken_;
};

}  // namespace

std::vector<double> shares_along(std::span<const int> chain, std::span<const Vec3> positions) {
  std::vector<double> shares{0};
  for (std::size_t i = 1; i < chain.size(); ++i)
    shares.push_back(shares.back() + (positions[chain[i]] - positions[chain[i - 1]]).norm());
  const double length = shares.back();
  for (double& share : shares) share /= length;
  return shares;
}

std::vector<Seam> seams_of(const std::deque<SheetQuads>& sheets, const TriangleMesh& whole,
                           std::span<const JunctionLine> lines) {
  const Components components(whole);
  std::vector<RimFinder> finders(sheets.begin(), sheets.end());
  std::vector<Seam> seams;
  for (const JunctionLine& line : lines) {
    Seam& seam = seams.emplace_back(Seam{Curve(whole, line.front().rim)});
    for (const auto& [rim, is_reversed] : line) {
      const int sheet = components.of_face[face_of(rim.halfedges.front())];
      seam.pages.push_back({sheet, finders[sheet].take(Curve(whole, rim)), is_reversed});
    }
  }
  return seams;
}

}  // namespace subfield
