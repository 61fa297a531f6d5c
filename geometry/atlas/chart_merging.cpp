#include "subfield/geometry/atlas/chart_merging.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {
namespace {

/// Quarter turns, and then a shift.
struct GridMotion {
  Complex operator()(Complex point) const { return quarter_turned(point, turns) + shift; }
  Eigen::AlignedBox2d operator()(const Eigen::AlignedBox2d& box) const {
    Eigen::AlignedBox2d moved(as_vector((*this)(Complex(box.min().x(), box.min().y()))));
    return moved.extend(as_vector((*this)(Complex(box.max().x(), box.max().y()))));
  }
  GridMotion after(const GridMotion& first) const { return {(turns + first.turns) % 4, (*this)(first.shift)}; }
  GridMotion inverse() const { return {(4 - turns) % 4, -quarter_turned(shift, -turns)}; }

  int turns = 0;
  Complex shift = 0;
};

/// The edges along which one chart can be laid against another.
struct Contact {
  int chart = 0;
  int other = 0;
  /// From the other's plane to the chart's.
  GridMotion motion;
  double cost = 0;
  std::vector<int> halfedges = {};
};

std::vector<Contact> contacts_of(const Topology& mesh, std::span<const Chart> charts,
                                 const std::function<double(int)>& cost_of, double tolerance) {
  std::unordered_map<int, std::pair<int, int>> waiting;  // By a halfedge of the mesh: its chart, and its number there.
  std::map<std::pair<int, int>, std::vector<Contact>> by_charts;
  for (int i = 0; i < std::ssize(charts); ++i) {
    for (const int own : charts[i].outline()) {
      const int h = charts[i].in_mesh(own);
      waiting[h] = {i, own};
      const auto found = waiting.find(mesh.twin(h));
      if (found == waiting.end() || found->second.first == i) continue;
      const auto [j, twin] = found->second;
      const int turns = nearest_axis(-edge_image(charts[i].uv, own) * std::conj(edge_image(charts[j].uv, twin)));
      const GridMotion motion{turns, charts[i].uv[own] - quarter_turned(charts[j].uv[next(twin)], turns)};

      std::vector<Contact>& known = by_charts[{i, j}];
      auto contact = std::ranges::find_if(known, [&](const Contact& c) {
        return c.motion.turns == turns && std::abs(c.motion.shift - motion.shift) < tolerance;
      });
      if (contact == known.end()) contact = known.insert(contact, {i, j, motion});
      contact->cost += cost_of(h);
      contact->halfedges.push_back(h);
    }
  }
  std::vector<Contact> all;
  for (auto& [pair, contacts] : by_charts) std::ranges::move(contacts, std::back_inserter(all));
  std::ranges::stable_sort(all, std::greater(), &Contact::cost);
  return all;
}

/// The charts, in groups that have been joined. Each group has the plane of its first.
class ChartGroups {
 public:
  ChartGroups(const Topology& mesh, std::span<const Chart> charts, std::span<const Singularity> cones, double side)
      : side_(side) {
    std::vector<bool> is_cone(mesh.vertex_count(), false);
    for (const Singularity& cone : cones) is_cone[cone.vertex] = true;
    for (int i = 0; i < std::ssize(charts); ++i) {
      const Chart& chart = charts[i];
      members_.push_back({i, {}, chart.box(), chart.area()});
      Group& group = groups_.emplace_back(Group{{i}, members_.back().box});
      for (const int first : chart.outline()) {
        const int v = mesh.tail(chart.in_mesh(first));
        for (int h = first; is_cone[v] && h >= 0; h = chart.twins[prev(h)])
          group.angles[v] += corner_angle(image_of_face(chart.uv, face_of(h)), h % 3);
      }
    }
  }

  /// `price` is the share of the atlas that a seam as long as its side is worth.
  bool join_if_it_pays(const Contact& contact, double price) {
    constexpr double longest = 0.8;  // Of the side.
    const Member& near = members_[contact.chart];
    const Member& far = members_[contact.other];
    if (near.group == far.group) return false;
    const int number = near.group;
    Group& kept = groups_[number];
    Group& moved = groups_[far.group];
    const GridMotion motion = near.motion.after(contact.motion).after(far.motion.inverse());
    const Eigen::AlignedBox2d box = kept.box.merged(motion(moved.box));
    const double waste = box.volume() - kept.box.volume() - moved.box.volume();
    if (waste > price * side_ * contact.cost || box.sizes().maxCoeff() > longest * side_ ||
        would_close_around_cone(kept, moved) || would_overlap(kept, moved, motion))
      return false;

    kept.box = box;
    for (const auto& [v, angle] : moved.angles) kept.angles[v] += angle;
    for (const int i : std::exchange(moved.members, {})) {
      members_[i] = {number, motion.after(members_[i].motion), motion(members_[i].box), members_[i].area};
      kept.members.push_back(i);
    }
    return true;
  }

 private:
  struct Member {
    int group;
    /// To the group's plane, in which its box is.
    GridMotion motion;
    Eigen::AlignedBox2d box;
    double area;
  };
  struct Group {
    std::vector<int> members;
    Eigen::AlignedBox2d box;
    /// Those that it has at cones, by their vertices.
    std::map<int, double> angles = {};
  };

  /// The two sides of the seam that is left there would come too near, and overlap once they are relaxed.
  static bool would_close_around_cone(const Group& kept, const Group& moved) {
    constexpr double widest = 280 * one_degree;
    return std::ranges::any_of(moved.angles, [&](const auto& own) {
      const auto other = kept.angles.find(own.first);
      return other != kept.angles.end() && own.second + other->second > widest;
    });
  }

  /// The boxes of neighbours overlap by their ragged margins, and no more.
  bool would_overlap(const Group& kept, const Group& moved, const GridMotion& motion) const {
    constexpr double rounding = 1e-9;
    return std::ranges::any_of(moved.members, [&](int i) {
      const Eigen::AlignedBox2d box = motion(members_[i].box);
      return std::ranges::any_of(kept.members, [&](int j) {
        const Eigen::AlignedBox2d common = box.intersection(members_[j].box);
        const double margins = box.volume() - members_[i].area + members_[j].box.volume() - members_[j].area;
        return !common.isEmpty() && common.volume() > margins + rounding * box.volume();
      });
    });
  }

  double side_;
  std::vector<Member> members_;
  std::vector<Group> groups_;
};

}  // namespace

std::vector<bool> without_needless_cuts(const Topology& mesh, std::span<const Singularity> cones,
                                        std::span<const Chart> charts, std::vector<bool> cut,
                                        const std::function<double(int)>& cost_of, double side) {
  constexpr double rounding = 1e-7;
  constexpr double full_price = 0.1;
  const std::vector<Contact> contacts = contacts_of(mesh, charts, cost_of, rounding * side);
  ChartGroups groups(mesh, charts, cones, side);
  // Those that make a rectangle again come first.
  for (const double share : {0.125, 0.25, 0.5, 1.0, 1.0}) {
    for (const Contact& contact : contacts) {
      if (!groups.join_if_it_pays(contact, share * full_price)) continue;
      for (const int h : contact.halfedges) cut[h] = cut[mesh.twin(h)] = false;
    }
  }
  return cut;
}

}  // namespace subfield
