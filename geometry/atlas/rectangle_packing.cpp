#include "subfield/geometry/atlas/rectangle_packing.h"

#include <algorithm>
#include <cstdint>
#include <map>

namespace subfield {
namespace {

using Extent = std::array<int, 2>;

Extent swapped(const Extent& extent) { return {extent[1], extent[0]}; }
int shorter_of(const Extent& extent) { return std::min(extent[0], extent[1]); }
int longer_of(const Extent& extent) { return std::max(extent[0], extent[1]); }

/// Guillotine packing (Jylanki, "A Thousand Ways to Pack the Bin", 2010): the free space is disjoint rectangles.
class RectanglePacker {
 public:
  RectanglePacker(std::span<const Ticks> rectangles, int size, int padding)
      : rectangles_(rectangles), padding_(padding) {
    const int margin = (padding + 1) / 2;
    const int room = size - 2 * margin + padding;
    add_gap({{margin, margin}, {room, room}});
    for (int i = 0; i < std::ssize(rectangles); ++i) {
      const Ticks& ticks = rectangles[i];
      enqueue({i, {}, {static_cast<int>(ticks[0].size()) - 1, static_cast<int>(ticks[1].size()) - 1}});
    }
  }

  std::optional<std::vector<PlacedRectangle>> pack(int most_cuts) {
    while (!waiting_.empty()) {
      const PlacedRectangle part = waiting_.extract(waiting_.begin()).mapped();
      if (const auto gap = tightest_gap(extent_of(part)); gap != gaps_.end()) {
        place(part, gap);
      } else if (most_cuts-- == 0 || !place_in_part(part)) {
        return std::nullopt;
      }
    }
    return std::move(placed_);
  }

 private:
  struct Gap {
    Extent place;
    Extent extent;
  };
  /// By their shorter sides.
  using Gaps = std::multimap<int, Gap>;

  /// With its padding.
  Extent extent_of(const PlacedRectangle& part) const {
    const Ticks& ticks = rectangles_[part.rectangle];
    return {ticks[0][part.last[0]] - ticks[0][part.first[0]] + padding_,
            ticks[1][part.last[1]] - ticks[1][part.first[1]] + padding_};
  }

  std::int64_t area_of(const PlacedRectangle& part) const {
    return std::int64_t{extent_of(part)[0]} * extent_of(part)[1];
  }

  void enqueue(const PlacedRectangle& part) { waiting_.emplace(area_of(part), part); }

  void add_gap(const Gap& gap) {
    if (shorter_of(gap.extent) > padding_) gaps_.emplace(shorter_of(gap.extent), gap);
  }

  Gaps::iterator tightest_gap(const Extent& extent) {
    return std::find_if(gaps_.lower_bound(shorter_of(extent)), gaps_.end(),
                        [&](const auto& gap) { return longer_of(gap.second.extent) >= longer_of(extent); });
  }

  /// It is turned and the rest of the gap is cut so as to leave the thinnest strip, and one large gap.
  void place(PlacedRectangle part, Gaps::iterator at) {
    const Gap gap = gaps_.extract(at).mapped();
    const auto rest_beside = [&](const Extent& taken) {
      return Extent{gap.extent[0] - taken[0], gap.extent[1] - taken[1]};
    };
    const int upright = shorter_of(rest_beside(extent_of(part)));
    const int turned = shorter_of(rest_beside(swapped(extent_of(part))));
    part.is_turned = upright < 0 || (turned >= 0 && turned < upright);
    part.place = gap.place;
    placed_.push_back(part);

    const Extent taken = part.is_turned ? swapped(extent_of(part)) : extent_of(part);
    const Extent rest = rest_beside(taken);
    const bool is_right_whole = std::int64_t{rest[0]} * gap.extent[1] > std::int64_t{rest[1]} * gap.extent[0];
    add_gap({{gap.place[0] + taken[0], gap.place[1]}, {rest[0], is_right_whole ? gap.extent[1] : taken[1]}});
    add_gap({{gap.place[0], gap.place[1] + taken[1]}, {is_right_whole ? taken[0] : gap.extent[0], rest[1]}});
  }

  /// The most of it, from its first corner on, that has this extent at most. It may have no cell.
  PlacedRectangle cropped(PlacedRectangle part, const Extent& room) const {
    for (int axis = 0; axis < 2; ++axis) {
      const std::vector<int>& ticks = rectangles_[part.rectangle][axis];
      const auto beyond = std::ranges::upper_bound(ticks, ticks[part.first[axis]] + room[axis] - padding_);
      part.last[axis] = std::min(part.last[axis], static_cast<int>(beyond - ticks.begin()) - 1);
    }
    return part;
  }

  /// Places the largest part that fits, and lets the rest wait. False if not even one cell fits.
  bool place_in_part(const PlacedRectangle& whole) {
    auto best_gap = gaps_.end();
    PlacedRectangle best;
    for (auto gap = gaps_.begin(); gap != gaps_.end(); ++gap) {
      for (const Extent& room : {gap->second.extent, swapped(gap->second.extent)}) {
        const PlacedRectangle part = cropped(whole, room);
        if (part.last[0] == part.first[0] || part.last[1] == part.first[1]) continue;
        if (best_gap == gaps_.end() || area_of(part) > area_of(best)) std::tie(best_gap, best) = std::pair(gap, part);
      }
    }
    if (best_gap == gaps_.end()) return false;
    place(best, best_gap);
    if (best.last[0] < whole.last[0]) enqueue({whole.rectangle, {best.last[0], whole.first[1]}, whole.last});
    if (best.last[1] < whole.last[1])
      enqueue({whole.rectangle, {whole.first[0], best.last[1]}, {best.last[0], whole.last[1]}});
    return true;
  }

  std::span<const Ticks> rectangles_;
  int padding_;
  Gaps gaps_;
  std::multimap<std::int64_t, PlacedRectangle, std::greater<>> waiting_;
  std::vector<PlacedRectangle> placed_;
};

}  // namespace

std::optional<std::vector<PlacedRectangle>> pack_rectangles(std::span<const Ticks> rectangles, int size, int padding,
                                                            int most_cuts) {
  return RectanglePacker(rectangles, size, padding).pack(most_cuts);
}

}  // namespace subfield
