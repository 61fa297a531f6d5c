#include "subfield/geometry/repair/double_faces.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/number_lists.h"
#include "subfield/geometry/repair/precision.h"
#include "subfield/geometry/repair/stitch.h"
#include "subfield/geometry/runtime/parallel.h"

// The faces fall into *patches*, which end where the surface branches, folds back or has a border. Two patches with one
// outline and no volume between them are *doubles*. Each triangle of a sheet that is repeated exactly is a patch; so is
// each quad of one whose back takes the other diagonals.
namespace subfield {
namespace {

/// The faces of all components but the closed, proper ones. Those are left alone, even if they lie on each other.
std::vector<int> faces_of_faulty_components(const TriangleSoup& soup) {
  DisjointSets components(soup.point_count());
  for (const auto& [a, b, c] : soup.faces) {
    components.unite(a, b);
    components.unite(a, c);
  }
  std::vector<bool> faulty(soup.point_count(), false);
  const SoupEdges edges(soup);
  for (int e = 0; e < edges.count(); ++e) {
    const std::span<const int> on = edges.halfedges(e);
    const bool is_proper = on.size() == 2 && soup.tail(prev(on[0])) != soup.tail(prev(on[1])) &&
                           !is_within_angle(soup.height(on[0]), soup.height(on[1]), flat_fold);
    if (!is_proper) faulty[components.find(soup.tail(on[0]))] = true;
  }
  // Two polygons enclose no solid, however twisted they are.
  std::vector<int> polygons(soup.point_count(), 0);
  for (int f = 0; f < soup.face_count(); ++f)
    polygons[components.find(soup.faces[f][0])] += int{f == 0 || soup.face_source[f] != soup.face_source[f - 1]};
  std::vector<int> faces;
  for (int f = 0; f < soup.face_count(); ++f) {
    if (const int component = components.find(soup.faces[f][0]); faulty[component] || polygons[component] <= 2)
      faces.push_back(f);
  }
  return faces;
}

/// Finds the doubles of a soup in which points that coincide are one. A patch is named by its first face.
class DoubleFinder {
 public:
  explicit DoubleFinder(const TriangleSoup& soup)
      : soup_(soup),
        edges_(soup),
        patch_(find_patches()),
        faces_(list_faces()),
        outlines_(list_outlines()),
        rounding_(rounding_of(soup)) {}

  /// For each face, whether it is to go.
  std::vector<bool> surplus_faces() {
    dropped_.assign(soup_.face_count(), false);
    for (const std::vector<int>& copies : sets_of_doubles()) keep_one_or_two(copies);
    drop_all_but_walls();
    std::vector<bool> surplus(soup_.face_count());
    for (int f = 0; f < soup_.face_count(); ++f) surplus[f] = dropped_[patch_[f]];
    return surplus;
  }

 private:
  struct Extent {
    double area = 0;
    /// Of the cone from a point of the outline.
    double volume = 0;
  };

  std::vector<int> find_patches() const {
    constexpr double folded_back = 0.4 * pi;  // The two triangulations of a twisted quad meet at some angle.
    DisjointSets patches(soup_.face_count());
    for (int e = 0; e < edges_.count(); ++e) {
      const std::span<const int> on = edges_.halfedges(e);
      if (on.size() == 2 && soup_.tail(prev(on[0])) != soup_.tail(prev(on[1])) &&
          !is_within_angle(soup_.height(on[0]), soup_.height(on[1]), folded_back))
        patches.unite(face_of(on[0]), face_of(on[1]));
    }
    std::vector<int> patch(soup_.face_count());
    for (int f = 0; f < soup_.face_count(); ++f) patch[f] = patches.find(f);
    return patch;
  }

  NumberLists list_faces() const {
    std::vector<std::pair<int, int>> entries(soup_.face_count());
    for (int f = 0; f < soup_.face_count(); ++f) entries[f] = {patch_[f], f};
    return {soup_.face_count(), entries};
  }

  NumberLists list_outlines() const {
    std::vector<std::pair<int, int>> entries;
    for (int e = 0; e < edges_.count(); ++e) {
      const std::span<const int> on = edges_.halfedges(e);
      if (on.size() == 2 && patch_[face_of(on[0])] == patch_[face_of(on[1])]) continue;
      for (const int h : on) entries.emplace_back(patch_[face_of(h)], e);
    }
    return {soup_.face_count(), entries};
  }

  /// The halfedge of a patch on the first edge of its outline.
  int outline_start(int patch) const {
    const std::span<const int> on = edges_.halfedges(outlines_[patch][0]);
    return *std::find_if(on.begin(), on.end(), [&](int h) { return patch_[face_of(h)] == patch; });
  }

  Extent extent_of(int patch, const Vec3& apex) const {
    Extent extent;
    for (const int f : faces_[patch]) {
      const Vec3 normal = soup_.edge(3 * f).cross(soup_.edge(3 * f + 1));
      extent.area += normal.norm() / 2;
      extent.volume += normal.dot(soup_.point(soup_.tail(3 * f)) - apex) / 6;
    }
    return extent;
  }

  std::vector<int> points_of(int patch) const {
    std::vector<int> points;
    for (const int f : faces_[patch]) points.insert(points.end(), soup_.faces[f].begin(), soup_.faces[f].end());
    sort_unique(points);
    return points;
  }

  bool is_one_polygon(int patch) const {
    return std::ranges::all_of(faces_[patch], [&](int f) { return soup_.face_source[f] == soup_.face_source[patch]; });
  }

  /// Of two patches with one outline.
  bool have_same_orientation(int a, int b) const {
    return soup_.tail(outline_start(a)) == soup_.tail(outline_start(b));
  }

  /// Of two patches with one outline.
  bool are_doubles(int a, int b) const {
    constexpr double most_twist = 0.1;  // Volume over area^1.5. For two faces of a regular tetrahedron it is 0.146.
    constexpr double same_area = 1e-3;
    const bool same_points = points_of(a) == points_of(b);
    if (same_points && is_one_polygon(a) && is_one_polygon(b)) return true;
    const Vec3& apex = soup_.point(soup_.tail(outline_start(a)));
    const Extent one = extent_of(a, apex);
    const Extent other = extent_of(b, apex);
    const double between = std::abs(one.volume + (have_same_orientation(a, b) ? -other.volume : other.volume));
    if (same_points) return between <= most_twist * std::pow(one.area, 1.5);
    return between <= rounding_ * one.area && std::abs(one.area - other.area) <= same_area * one.area;
  }

  /// Each set is ascending.
  std::vector<std::vector<int>> sets_of_doubles() const {
    std::vector<int> patches = parallel_filter(soup_.face_count(), [&](int p) { return !outlines_[p].empty(); });
    std::stable_sort(patches.begin(), patches.end(),
                     [&](int a, int b) { return std::ranges::lexicographical_compare(outlines_[a], outlines_[b]); });
    constexpr int most_shapes = 8;  // That are told apart on one outline.
    std::vector<std::vector<int>> sets;
    for (std::size_t i = 0, first_of_outline = 0; i < patches.size(); ++i) {
      if (i == 0 || !std::ranges::equal(outlines_[patches[i]], outlines_[patches[i - 1]]))
        first_of_outline = sets.size();
      const auto begin = sets.begin() + static_cast<std::ptrdiff_t>(first_of_outline);
      const auto found =
          std::find_if(begin, sets.end(), [&](const std::vector<int>& set) { return are_doubles(set[0], patches[i]); });
      if (found != sets.end()) {
        found->push_back(patches[i]);
      } else if (sets.end() - begin < most_shapes) {
        sets.push_back({patches[i]});
      }
    }
    std::erase_if(sets, [](const std::vector<int>& set) { return set.size() < 2; });
    return sets;
  }

  /// Two may be walls: the only two, or the first of each orientation.
  void keep_one_or_two(const std::vector<int>& copies) {
    bool has_second = false;
    for (const int copy : std::span(copies).subspan(1)) {
      dropped_[copy] = has_second || (copies.size() > 2 && have_same_orientation(copies[0], copy));
      if (dropped_[copy]) continue;
      seconds_.push_back(copy);
      has_second = true;
    }
  }

  /// A connected region of doubles is a wall if solids close around it: its rim then has an even number of other faces.
  /// The rim of a sheet has none, and that of a repeated face has one.
  void drop_all_but_walls() {
    std::vector<int> pairs_on(edges_.count(), 0);
    std::vector<int> last_on(edges_.count(), -1);
    DisjointSets regions(soup_.face_count());
    for (const int second : seconds_) {
      for (const int e : outlines_[second]) {
        if (pairs_on[e]++ > 0) regions.unite(second, last_on[e]);
        last_on[e] = second;
      }
    }
    std::vector<int> votes_for_wall(soup_.face_count(), 0);
    for (int e = 0; e < edges_.count(); ++e) {
      if (pairs_on[e] % 2 == 0) continue;  // It is not on a rim.
      const auto others =
          std::ranges::count_if(edges_.halfedges(e), [&](int h) { return !dropped_[patch_[face_of(h)]]; }) -
          2 * static_cast<std::ptrdiff_t>(pairs_on[e]);
      votes_for_wall[regions.find(last_on[e])] += others > 0 && others % 2 == 0 ? 1 : -1;
    }
    for (const int second : seconds_) dropped_[second] = votes_for_wall[regions.find(second)] <= 0;
  }

  const TriangleSoup& soup_;
  SoupEdges edges_;
  std::vector<int> patch_;
  NumberLists faces_;
  /// The edges around each patch, ascending.
  NumberLists outlines_;
  double rounding_;
  std::vector<bool> dropped_;
  /// The later patch of each pair that may be a wall.
  std::vector<int> seconds_;
};

}  // namespace

std::vector<int> drop_double_faces(TriangleSoup& soup) {
  std::vector<int> faces = faces_of_faulty_components(soup);
  std::vector<int> points;
  for (const int f : faces) points.insert(points.end(), soup.faces[f].begin(), soup.faces[f].end());
  const std::vector<int> place = coincident_points(soup, std::move(points));
  const auto placed = [&](int f) {
    return Face{place[soup.faces[f][0]], place[soup.faces[f][1]], place[soup.faces[f][2]]};
  };
  std::erase_if(faces, [&](int f) { return repeats_a_point(placed(f)); });
  TriangleSoup faulty{soup.file_points,    soup.point_source, {}, gathered(soup.face_source, faces), {},
                      soup.float_magnitude};
  for (const int f : faces) faulty.faces.push_back(placed(f));

  const std::vector<bool> surplus = DoubleFinder(faulty).surplus_faces();
  std::vector<bool> dropped(soup.face_count(), false);
  std::vector<int> dropped_sources;
  DisjointSets same(soup.point_count());
  for (std::size_t i = 0; i < faces.size(); ++i) {
    if (!surplus[i]) continue;
    dropped[faces[i]] = true;
    dropped_sources.push_back(soup.face_source[faces[i]]);
    // What stays may be partly the front and partly the back, and must hold together.
    for (const int p : soup.faces[faces[i]]) same.unite(p, place[p]);
  }
  soup.drop_faces([&](int f) { return dropped[f]; });
  soup.merge_points(same);
  return dropped_sources;
}

int drop_repeated_faces(TriangleSoup& soup) {
  std::vector<std::pair<Face, int>> sorted(soup.face_count());
  for (int f = 0; f < soup.face_count(); ++f) {
    sorted[f] = {soup.faces[f], f};
    std::sort(sorted[f].first.begin(), sorted[f].first.end());
  }
  std::sort(sorted.begin(), sorted.end());
  std::vector<bool> repeats(sorted.size(), false);
  for (std::size_t i = 1; i < sorted.size(); ++i) repeats[sorted[i].second] = sorted[i].first == sorted[i - 1].first;
  return soup.drop_faces([&](int f) { return repeats[f]; });
}

}  // namespace subfield
