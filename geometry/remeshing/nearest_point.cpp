#include "subfield/geometry/remeshing/nearest_point.h"

#include <algorithm>
#include <bit>

#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

/// A point in each face of the mesh's cage.
Buffer<Vec3> cage_face_centres(const TriangleMesh& mesh) {
  Buffer<Vec3> centres(mesh.face_count() >> (2 * mesh.levels()));
  parallel_for(static_cast<int>(centres.size()), [&](int f) {
    prefetch_corners(mesh, f);
    centres[f] = mesh.barycentre(central_descendant(f, mesh.levels()));
  });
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

[[gnu::flatten]] int walk_toward(const TriangleMesh& mesh, int start, const Vec3& point, int most_steps) {
  std::array<int, longest_walk> faces;
  std::span<int> path;
  for (int face = start; face >= 0 && std::ssize(path) < std::min(most_steps, longest_walk);) {
    path = std::span(faces).first(path.size() + 1);
    path.back() = face;
    const std::array<Vec3, 3> edges = mesh.edges(face);
    const Vec3 normal = edges[0].cross(edges[1]);
    // How far the point lies beyond each edge, times its length and twice the area. The three have a known sum.
    const Vec3 turned = normal.cross(point - mesh.corner(3 * face));
    const double first = edges[0].dot(turned);
    const double last = edges[2].dot(turned);
    const std::array<double, 3> beyond_edge{first, -normal.squaredNorm() - first - last, last};
    bool lies_over_face = true;
    int following = -1;
    double farthest = 0;
    for (int c = 0; c < 3; ++c) {
      const int h = 3 * face + c;
      const double beyond = beyond_edge[c];
      lies_over_face = lies_over_face && beyond <= 0;
      if (beyond <= farthest || mesh.twin(h) < 0 || std::ranges::count(path, face_of(mesh.twin(h))) > 0) continue;
      farthest = beyond;
      following = face_of(mesh.twin(h));
    }
    if (lies_over_face) return face;
    face = following;
  }
  int nearest = start;
  double least = std::numeric_limits<double>::infinity();
  for (const int f : path) {
    const double squared_distance = NearestPoint::hit_on(mesh, f, point).squared_distance;
    if (squared_distance < least) std::tie(nearest, least) = std::pair(f, squared_distance);
  }
  return nearest;
}

/// It works on places in the order of all faces, where the descendants of each cage face follow each other.
class NearestPoint::Builder {
 public:
  Builder(NearestPoint& tree, std::span<const CodedPoint> cage_faces)
      : tree_(tree), cage_faces_(cage_faces), shift_(2 * tree.mesh_.levels()) {
    // A scan gets fewer queries than it has faces, so a tree that is soon built is worth more than a fast one.
    most_leaf_faces_ = shift_ == 0 && is_at_least(Density::beyond_cache, tree.mesh_) ? 4 : tree.unit_size_;
  }

  void build() {
    const int units = tree_.mesh_.face_count() / tree_.unit_size_;
    unit_boxes_.resize(units);
    parallel_for(units, [&](int unit) { unit_boxes_[unit] = box_of_unit(unit); });
    tree_.leaf_slots_.resize(units);
    tree_.nodes_.reserve(units);
    add_node(0, tree_.mesh_.face_count(), -1);
  }

 private:
  using Box = Eigen::AlignedBox3f;

  Box box_of_unit(int unit) const {
    constexpr float padding = 1e-6F;  // More than the rounding of a box, of a query and of their distance.
    Eigen::AlignedBox3d box;
    prefetch_corners(tree_.mesh_, unit);
    for (int f = unit * tree_.unit_size_; f < (unit + 1) * tree_.unit_size_; ++f) {
      for (const int v : tree_.mesh_.faces()[f]) box.extend(tree_.mesh_.position(v));
    }
    return {tree_.to_box_space(box.min()).array() - padding, tree_.to_box_space(box.max()).array() + padding};
  }

  /// Where the places of a node's four children begin and end.
  std::array<int, 5> divide(int begin, int end) const {
    if (end - begin > 4 * most_leaf_faces_) {
      const int middle = split(begin, end);
      return {begin, split(begin, middle), middle, split(middle, end), end};
    }
    const int share = std::max(tree_.unit_size_, (end - begin + 3) / 4);
    std::array<int, 5> bounds{};
    for (int i = 0; i < 5; ++i) bounds[i] = std::min(end, begin + i * share);
    return bounds;
  }

  /// Appends the node of these places and all below it, and returns its box.
  Box add_node(int begin, int end, int slot) {
    const int number = static_cast<int>(tree_.nodes_.size());
    tree_.nodes_.emplace_back();
    const std::array<int, 5> bounds = divide(begin, end);
    Node node{};
    node.slot = slot;
    Box whole;
    for (int i = 0; i < 4; ++i) {
      const int count = bounds[i + 1] - bounds[i];
      Box box;
      if (count > most_leaf_faces_) {
        node.children[i] = static_cast<int>(tree_.nodes_.size());
        box = add_node(bounds[i], bounds[i + 1], 4 * number + i);
      } else if (count > 0) {
        node.children[i] = ~(4 * bounds[i] + count / tree_.unit_size_ - 1);
        box = add_leaf(bounds[i], bounds[i + 1], 4 * number + i);
      }
      for (int axis = 0; axis < 3; ++axis) {
        node.low[axis][i] = box.min()[axis];
        node.high[axis][i] = box.max()[axis];
      }
      whole.extend(box);
    }
    tree_.nodes_[number] = node;
    return whole;
  }

  Box add_leaf(int begin, int end, int slot) {
    constexpr int ahead = 32;
    const auto unit_at = [&](int place) { return tree_.unit_of(tree_.face_at(place)); };
    Box box;
    for (int place = begin; place < end; place += tree_.unit_size_) {
      const int coming = unit_at(std::min(place + ahead, tree_.mesh_.face_count() - 1));
      __builtin_prefetch(&unit_boxes_[coming]);
      __builtin_prefetch(&tree_.leaf_slots_[coming]);
      tree_.leaf_slots_[unit_at(place)] = slot;
      box.extend(unit_boxes_[unit_at(place)]);
    }
    return box;
  }

  /// Where the highest bit in which the codes differ changes. If they do not differ, in the middle.
  int split(int begin, int end) const {
    if (end - begin <= most_leaf_faces_) return end;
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
  int most_leaf_faces_;
  Buffer<Box> unit_boxes_;
};

// A very fine mesh gets few queries for its size, so its tree is no deeper than that of level 2.
NearestPoint::NearestPoint(const TriangleMesh& mesh, FaceOrder order)
    : mesh_(mesh), unit_size_(1 << (2 * std::max(0, mesh.levels() - 2))) {
  const Eigen::AlignedBox3d box = bounding_box(mesh.positions());
  centre_ = box.center();
  scale_ = box.sizes().maxCoeff() > 0 ? 1 / box.sizes().maxCoeff() : 1;
  const Buffer<CodedPoint> coded =
      order == FaceOrder::morton ? codes_of_sorted_faces(mesh) : morton_order(cage_face_centres(mesh));
  order_.reserve(coded.size());
  for (const CodedPoint& entry : coded) order_.push_back(entry.number);
  Builder(*this, coded).build();
}

int NearestPoint::face_at(int place) const {
  const int shift = 2 * mesh_.levels();
  return order_[place >> shift] << shift | (place & ((1 << shift) - 1));
}

void NearestPoint::widen(int f, const Eigen::AlignedBox3d& box) {
  const Eigen::Vector3f low = to_box_space(box.min());
  const Eigen::Vector3f high = to_box_space(box.max());
  for (int slot = leaf_slots_[unit_of(f)]; slot >= 0; slot = nodes_[slot / 4].slot) {
    Node& node = nodes_[slot / 4];
    for (int axis = 0; axis < 3; ++axis) {
      node.low[axis][slot % 4] = std::min(node.low[axis][slot % 4], low[axis]);
      node.high[axis][slot % 4] = std::max(node.high[axis][slot % 4], high[axis]);
    }
  }
}

void NearestPoint::faces_below(int number, const Eigen::AlignedBox3f& box, std::vector<int>& faces) const {
  const Node& node = nodes_[number];
  const auto overlap = [&](int axis) {
    return (node.low[axis] <= box.max()[axis]) & (node.high[axis] >= box.min()[axis]);
  };
  const auto meets = overlap(0) & overlap(1) & overlap(2);
  for (int i = 0; i < 4; ++i) {
    if (meets[i] == 0) continue;
    if (node.children[i] >= 0) {
      faces_below(node.children[i], box, faces);
    } else {
      const auto [begin, end] = places_of_leaf(~node.children[i]);
      for (int place = begin; place < end; ++place) faces.push_back(face_at(place));
    }
  }
}

NearestPoint::Hit NearestPoint::hit_on(const TriangleMesh& mesh, int f, const Vec3& query) {
  const Vec3 point = nearest_on_triangle(query, mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2));
  return {point, f, (point - query).squaredNorm()};
}

NearestPoint::Hit NearestPoint::follow(const TriangleMesh& mesh, int face, const Vec3& query) {
  constexpr int most_steps = 12;
  return hit_on(mesh, walk_toward(mesh, face, query, most_steps), query);
}

/// One query.
template <class Accepts>
class NearestPoint::Search {
 public:
  Search(const NearestPoint& tree, const Vec3& query, const Hit& guess, double near_enough, const Accepts& accepts)
      : tree_(tree),
        query_(query),
        point_(tree.to_box_space(query)),
        guess_(guess.face),
        squared_enough_(near_enough * near_enough),
        accepts_(accepts) {
    keep(guess);
  }

  /// From the guess it climbs to the first box that holds the query, and searches below that. Above it, few siblings
  /// are in reach, and finding that out costs far less than choosing the way down.
  Hit run() {
    int slot = guess_ < 0 ? -1 : tree_.leaf_slots_[tree_.unit_of(guess_)];
    while (slot >= 0 && squared_gaps(tree_.nodes_[slot / 4])[slot % 4] > 0) slot = tree_.nodes_[slot / 4].slot;
    search_below(slot < 0 ? 0 : tree_.nodes_[slot / 4].children[slot % 4]);
    for (; slot >= 0 && !is_done(); slot = tree_.nodes_[slot / 4].slot) {
      const Node& node = tree_.nodes_[slot / 4];
      const Lanes gaps = squared_gaps(node);
      for (int i = 1; i < 4; ++i) {
        if (const int sibling = (slot + i) % 4; gaps[sibling] < reach_) search_below(node.children[sibling]);
      }
    }
    return best_;
  }

 private:
  struct Waiting {
    int child;
    float squared_gap;
  };

  bool is_done() const { return best_.squared_distance <= squared_enough_; }

  void keep(const Hit& hit) {
    best_ = hit;
    reach_ = is_done() ? 0 : static_cast<float>(hit.squared_distance * tree_.scale_ * tree_.scale_);
  }

  Lanes squared_gaps(const Node& node) const {
    const auto larger = [](Lanes a, Lanes b) { return a > b ? a : b; };
    Lanes sum{};
    for (int axis = 0; axis < 3; ++axis) {
      const Lanes gap = larger(larger(node.low[axis] - point_[axis], point_[axis] - node.high[axis]), Lanes{});
      sum += gap * gap;
    }
    return sum;
  }

  /// The four children, by a sorting network, as no processor could foresee a branch here.
  static std::array<int, 4> farthest_first(Lanes gaps) {
    // Positive floats compare as their bits do. The last two of those make room for the child's number.
    std::array<int, 4> keys = std::bit_cast<std::array<int, 4>>(gaps);
    for (int i = 0; i < 4; ++i) keys[i] = (keys[i] & ~3) | (3 - i);
    const auto order = [&](int i, int j) {
      const int excess = std::max(keys[j] - keys[i], 0);
      keys[i] += excess;
      keys[j] -= excess;
    };
    order(0, 1);
    order(2, 3);
    order(0, 2);
    order(1, 3);
    order(1, 2);
    for (int& key : keys) key = 3 - (key & 3);
    return keys;
  }

  void search_below(int child) {
    constexpr int deepest = (3 * morton_bits + 32) / 2 + 1;  // A level for two bits of the code, or of a face's number.
    std::array<Waiting, 3 * deepest + 2> stack;
    int size = 0;
    stack[size++] = {child, 0};
    while (size > 0) {
      const Waiting top = stack[--size];
      if (top.squared_gap >= reach_) continue;
      if (top.child < 0) {
        search_leaf(~top.child);
        continue;
      }
      const Node& node = tree_.nodes_[top.child];
      const Lanes gaps = squared_gaps(node);
      for (const int i : farthest_first(gaps)) {
        stack[size] = {node.children[i], gaps[i]};
        size += int{gaps[i] < reach_};
      }
    }
  }

  void search_leaf(int code) {
    const auto [begin, end] = tree_.places_of_leaf(code);
    for (int place = begin; place < end && !is_done(); ++place) {
      const int f = tree_.face_at(place);
      if (f == guess_) continue;
      if (const Hit hit = tree_.hit_on(f, query_); hit.squared_distance < best_.squared_distance && accepts_(f))
        keep(hit);
    }
  }

  const NearestPoint& tree_;
  const Vec3& query_;
  /// The query, in the space of the boxes.
  Eigen::Vector3f point_;
  int guess_;
  double squared_enough_;
  const Accepts& accepts_;
  Hit best_;
  /// The squared gap beyond which no box is of interest.
  float reach_ = 0;
};

template <class Accepts>
[[gnu::flatten]] NearestPoint::Hit NearestPoint::search(const Vec3& query, const Hit& guess, double near_enough,
                                                        const Accepts& accepts) const {
  if (guess.squared_distance <= near_enough * near_enough) return guess;
  return Search<Accepts>(*this, query, guess, near_enough, accepts).run();
}

NearestPoint::Hit NearestPoint::find(const Vec3& query, int guess) const { return find_within(query, guess, 0); }

NearestPoint::Hit NearestPoint::find_within(const Vec3& query, int guess, double near_enough) const {
  // If any point nearby will do, a short walk mostly finds one.
  const Hit start = near_enough > 0 ? follow(mesh_, guess, query) : hit_on(guess, query);
  return search(query, start, near_enough, [](int) { return true; });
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
