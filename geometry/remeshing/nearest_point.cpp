#include "subfield/geometry/remeshing/nearest_point.h"

#include <algorithm>
#include <bit>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// A point in each face of the mesh's cage.
Buffer<Vec3> cage_face_centres(const TriangleMesh& mesh) {
  Buffer<Vec3> centres(mesh.face_count() >> (2 * mesh.levels()));
  parallel_for(static_cast<int>(centres.size()),
               [&](int f) { centres[f] = mesh.barycentre(central_descendant(f, mesh.levels())); });
  return centres;
}

}  // namespace

Vec3 nearest_on_segment(const Vec3& query, const Vec3& a, const Vec3& b) {
  const double along = (query - a).dot(b - a);
  const double whole = (b - a).squaredNorm();
  if (along <= 0) return a;
  return along >= whole ? b : Vec3(a + along / whole * (b - a));
}

Vec3 nearest_on_triangle(const Vec3& query, const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 u = b - a;
  const Vec3 v = c - a;
  const Vec3 normal = u.cross(v);
  const Vec3 turned = (query - a).cross(normal);
  // The foot of the query is a + (s u + t v) / whole.
  const double whole = normal.squaredNorm();
  const double s = -turned.dot(v);
  const double t = turned.dot(u);
  if (s > 0 && t > 0 && s + t < whole) return query - (query - a).dot(normal) / whole * normal;

  // The nearest point is on a side that the foot lies beyond. If that is two, their common corner tells which.
  const auto on_either = [&](const Vec3& corner, const Vec3& one, const Vec3& other) {
    return nearest_on_segment(query, corner, (query - corner).dot(one - corner) > 0 ? one : other);
  };
  if (s <= 0 && t <= 0) return on_either(a, b, c);
  if (s + t < whole) return nearest_on_segment(query, a, s <= 0 ? c : b);
  if (s <= 0) return on_either(c, a, b);
  return t <= 0 ? on_either(b, a, c) : nearest_on_segment(query, b, c);
}

/// It works on places in the order of all faces, where the descendants of each cage face follow each other.
class NearestPoint::Builder {
 public:
  Builder(NearestPoint& tree, std::span<const CodedPoint> cage_faces)
      : tree_(tree), cage_faces_(cage_faces), shift_(2 * tree.mesh_.levels()) {}

  void build() {
    const int leaves = tree_.mesh_.face_count() / tree_.leaf_size_;
    leaf_boxes_.resize(leaves);
    parallel_for(leaves, [&](int leaf) { leaf_boxes_[leaf] = box_of_leaf(leaf * tree_.leaf_size_); });
    tree_.nodes_.reserve(leaves);
    add_node(0, tree_.mesh_.face_count());
  }

 private:
  using Box = Eigen::AlignedBox3f;

  Box box_of_leaf(int first) const {
    constexpr float padding = 1e-6F;  // More than the rounding of a box, of a query and of their distance.
    Eigen::AlignedBox3d box;
    for (int place = first; place < first + tree_.leaf_size_; ++place) {
      for (const int v : tree_.mesh_.faces()[tree_.face_at(place)]) box.extend(tree_.mesh_.position(v));
    }
    return {tree_.to_box_space(box.min()).array() - padding, tree_.to_box_space(box.max()).array() + padding};
  }

  /// Appends the node of these places and all below it, and returns its box.
  Box add_node(int begin, int end) {
    const std::size_t number = tree_.nodes_.size();
    tree_.nodes_.emplace_back();
    const int middle = split(begin, end);
    const bool is_small = end - begin <= 4 * tree_.leaf_size_;
    std::array<int, 5> bounds{begin, split(begin, middle), middle, split(middle, end), end};
    for (int i = 0; is_small && i < 5; ++i) bounds[i] = std::min(end, begin + i * tree_.leaf_size_);

    Node node{};
    Box whole;
    for (int i = 0; i < 4; ++i) {
      const int count = bounds[i + 1] - bounds[i];
      node.children[i] = count > tree_.leaf_size_ ? static_cast<int>(tree_.nodes_.size()) : ~bounds[i];
      Box box;
      if (count == tree_.leaf_size_) box = leaf_boxes_[bounds[i] / tree_.leaf_size_];
      if (count > tree_.leaf_size_) box = add_node(bounds[i], bounds[i + 1]);
      for (int axis = 0; axis < 3; ++axis) {
        node.low[axis][i] = box.min()[axis];
        node.high[axis][i] = box.max()[axis];
      }
      whole.extend(box);
    }
    tree_.nodes_[number] = node;
    return whole;
  }

  /// Where the highest bit in which the codes differ changes. If they do not differ, in the middle.
  int split(int begin, int end) const {
    if (end - begin <= tree_.leaf_size_) return end;
    const auto low = cage_faces_.begin() + (begin >> shift_);
    const auto high = cage_faces_.begin() + ((end - 1) >> shift_);
    if (low == high) return begin + (end - begin) / 2;
    const std::uint64_t bit = std::bit_floor(low->code ^ high->code);
    const auto middle = bit == 0 ? low + (high - low + 1) / 2
                                 : std::partition_point(low, high, [&](CodedPoint f) { return (f.code & bit) == 0; });
    return static_cast<int>(middle - cage_faces_.begin()) << shift_;
  }

  NearestPoint& tree_;
  std::span<const CodedPoint> cage_faces_;
  int shift_;
  Buffer<Box> leaf_boxes_;
};

// A very fine mesh gets few queries for its size, so its tree is no deeper than that of level 2.
NearestPoint::NearestPoint(const TriangleMesh& mesh)
    : mesh_(mesh), leaf_size_(1 << (2 * std::max(0, mesh.levels() - 2))) {
  const Eigen::AlignedBox3d box = bounding_box(mesh.positions());
  centre_ = box.center();
  scale_ = box.sizes().maxCoeff() > 0 ? 1 / box.sizes().maxCoeff() : 1;
  const Buffer<CodedPoint> coded = morton_order(cage_face_centres(mesh));
  order_.reserve(coded.size());
  for (const CodedPoint& entry : coded) order_.push_back(entry.number);
  Builder(*this, coded).build();
}

int NearestPoint::face_at(int place) const {
  const int shift = 2 * mesh_.levels();
  return order_[place >> shift] << shift | (place & ((1 << shift) - 1));
}

NearestPoint::Hit NearestPoint::hit_on(int f, const Vec3& query) const {
  const Vec3 point = nearest_on_triangle(query, mesh_.corner(3 * f), mesh_.corner(3 * f + 1), mesh_.corner(3 * f + 2));
  return {point, f, (point - query).squaredNorm()};
}

template <class Accepts>
[[gnu::flatten]] NearestPoint::Hit NearestPoint::search(const Vec3& query, Hit best, double near_enough,
                                                        const Accepts& accepts) const {
  const int guess = best.face;
  if (best.squared_distance <= near_enough * near_enough) return best;

  const Eigen::Vector3f point = to_box_space(query);
  const auto squared_gaps = [&](const Node& node) {
    const auto larger = [](Lanes a, Lanes b) { return a > b ? a : b; };
    Lanes sum{};
    for (int axis = 0; axis < 3; ++axis) {
      const Lanes gap = larger(larger(node.low[axis] - point[axis], point[axis] - node.high[axis]), Lanes{});
      sum += gap * gap;
    }
    return sum;
  };
  const auto reach_of = [&](const Hit& hit) { return static_cast<float>(hit.squared_distance * scale_ * scale_); };
  float reach = reach_of(best);

  struct Waiting {
    int child;
    float squared_gap;
  };
  constexpr int deepest = (3 * morton_bits + 32) / 2 + 1;  // A level for two bits of the code, or of a face's number.
  std::array<Waiting, 3 * deepest + 1> stack;
  int size = 0;
  stack[size++] = {0, 0};
  while (size > 0) {
    const Waiting top = stack[--size];
    if (top.squared_gap >= reach) continue;
    if (top.child >= 0) {
      // The nearest child goes on top.
      const Node& node = nodes_[top.child];
      const Lanes gaps = squared_gaps(node);
      const int bottom = size;
      for (int i = 0; i < 4; ++i) {
        if (!(gaps[i] < reach)) continue;
        int slot = size++;
        for (; slot > bottom && stack[slot - 1].squared_gap < gaps[i]; --slot) stack[slot] = stack[slot - 1];
        stack[slot] = {node.children[i], gaps[i]};
      }
      continue;
    }
    for (int place = ~top.child; place < ~top.child + leaf_size_; ++place) {
      const int f = face_at(place);
      if (f == guess) continue;
      if (const Hit hit = hit_on(f, query); hit.squared_distance < best.squared_distance && accepts(f)) best = hit;
      if (best.squared_distance <= near_enough * near_enough) return best;
    }
    reach = reach_of(best);
  }
  return best;
}

NearestPoint::Hit NearestPoint::find(const Vec3& query, int guess) const { return find_within(query, guess, 0); }

NearestPoint::Hit NearestPoint::find_within(const Vec3& query, int guess, double near_enough) const {
  return search(query, hit_on(guess, query), near_enough, [](int) { return true; });
}

NearestPoint::Hit NearestPoint::find_among(const Vec3& query, int guess,
                                           const std::function<bool(int)>& accepts) const {
  return search(query, hit_on(guess, query), 0, accepts);
}

std::optional<NearestPoint::Hit> NearestPoint::find_nearby(const Vec3& query, double farthest,
                                                           const std::function<bool(int)>& accepts) const {
  const Hit hit = search(query, {query, -1, farthest * farthest}, 0, accepts);
  return hit.face < 0 ? std::nullopt : std::optional(hit);
}

}  // namespace subfield
