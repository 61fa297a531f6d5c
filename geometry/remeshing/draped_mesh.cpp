#include "subfield/geometry/remeshing/draped_mesh.h"

#include <algorithm>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/collapse_passes.h"

namespace subfield {
namespace {

constexpr double impossible = std::numeric_limits<double>::infinity();

/// A triangle's unit normal and its `triangle_quality`, which share most of their work. Both are 0 if it has no area.
struct FaceShape {
  FaceShape(const Vec3& a, const Vec3& b, const Vec3& c) : normal((b - a).cross(c - a)) {
    const double twice_area = normal.norm();
    if (twice_area == 0) return;
    normal *= 1 / twice_area;
    quality = triangle_quality(twice_area, (b - a).squaredNorm() + (c - b).squaredNorm() + (a - c).squaredNorm());
  }

  Vec3 normal;
  double quality = 0;
};

/// What an edit does to some faces around a vertex.
class FaceChanges {
 public:
  FaceChanges(const EditableMesh& mesh, const Vec3& new_centre) : mesh_(mesh), new_centre_(new_centre) {}

  /// `h` leaves the vertex. Of a noisy surface or a sliver, the fan's normal says more than the face's own.
  void add(int h, const Vec3& fan_normal) {
    const Vec3& from = mesh_.position(mesh_.head(h));
    const Vec3& to = mesh_.position(mesh_.tail(prev(h)));
    const FaceShape before(mesh_.position(mesh_.tail(h)), from, to);
    const FaceShape after(new_centre_, from, to);
    least_cosine_ = std::min(least_cosine_, std::max(after.normal.dot(before.normal), after.normal.dot(fan_normal)));
    quality_before_ = std::min(quality_before_, before.quality);
    quality_after_ = std::min(quality_after_, after.quality);
  }

  bool are_safe() const {
    constexpr double least_cosine = 0.7;
    constexpr double sliver_quality = 0.15;
    constexpr double tolerated_loss = 0.5;  // Of the quality, among faces that are slivers already.
    return least_cosine_ > least_cosine && quality_after_ > std::min(sliver_quality, tolerated_loss * quality_before_);
  }

 private:
  const EditableMesh& mesh_;
  Vec3 new_centre_;
  double least_cosine_ = 1;
  double quality_before_ = 1;
  double quality_after_ = 1;
};

/// A tube with fewer than about seven edges around it loses most of its girth under subdivision, however small the
/// distance is, and its edges soon pass through it. So no edit may make an edge along which the normal turns that fast.
/// The cosines are those between the normals at the ends of the new edge, and of the edge that it replaces.
bool turns_too_fast(double new_cosine, double old_cosine) {
  constexpr double least_cosine = 0.55;
  return new_cosine < std::min(least_cosine, old_cosine);
}

/// The sharp halfedges that arrive at a crease vertex and leave it, in the direction of its line.
std::pair<int, int> line_through(const EditableMesh& mesh, int v) {
  std::pair<int, int> line;
  mesh.for_each_outgoing(v, [&](int h) {
    if (mesh.is_sharp(prev(h)) && mesh.line_tag(prev(h)).is_forward()) line.first = prev(h);
    if (mesh.is_sharp(h) && mesh.line_tag(h).is_forward()) line.second = h;
  });
  return line;
}

}  // namespace

DrapedMesh::DrapedMesh(const InputSurface& input, int most_faces)
    : input_(input), mesh_(input.mesh(), input.lines()), along_(input.mesh().vertex_count(), 0.0) {
  for (int line = 0; line < std::ssize(input.lines()); ++line) {
    const std::vector<int>& halfedges = input.lines()[line].halfedges;
    for (int i = 0; i < std::ssize(halfedges); ++i) along_[mesh_.tail(halfedges[i])] = input.curve(line).length_to(i);
  }
  constexpr double most_height = 0.002;  // Of the diagonal.
  const CollapseRules rules{
      .faces = most_faces, .most_height = most_height * input.diagonal(), .is_in_morton_order = input.is_sorted()};
  along_ = gathered(along_, collapse_in_passes(mesh_, rules));
}

std::vector<int> DrapedMesh::compact() {
  std::vector<int> old_numbers = mesh_.compact();
  along_ = gathered(along_, old_numbers);
  if (guard_) guard_->start_anew(mesh_);
  return old_numbers;
}

std::pair<double, double> DrapedMesh::span_of(int h) const {
  if (!mesh_.line_tag(h).is_forward()) h = mesh_.twin(h);
  const Curve& curve = input_.curve(mesh_.line_tag(h).line());
  const double start = mesh_.kind(mesh_.tail(h)) == VertexKind::corner ? 0 : along_[mesh_.tail(h)];
  const double end = mesh_.kind(mesh_.head(h)) == VertexKind::corner ? curve.length() : along_[mesh_.head(h)];
  if (!curve.is_loop()) return {start, end};
  return {start, end - curve.length() * std::floor((end - start) / curve.length())};
}

int DrapedMesh::split(int h) {
  const Vec3 middle = mesh_.position(mesh_.tail(h)) + mesh_.edge(h) / 2;
  for (const int side : {h, mesh_.twin(h)}) {
    if (guard_ && side >= 0) guard_->note_split(face_of(side));
  }
  if (!mesh_.is_sharp(h)) {
    const int v = mesh_.split(h, middle);
    along_.push_back(0);
    move_toward(v, place_near(v, middle));
    return v;
  }
  const auto [start, end] = span_of(h);
  const double along = along_.emplace_back((start + end) / 2);
  const int v = mesh_.split(h, middle);
  move_toward(v, {.position = input_.curve(mesh_.line_tag(h).line()).point_at(along), .along = along});
  return v;
}

bool DrapedMesh::pinches(int h) const {
  const int t = mesh_.twin(h);
  Vec3 target = mesh_.fan_normal(next(h));
  bool pinched = false;
  const auto check_fan = [&](int member) {
    const Vec3 own = mesh_.fan_normal(member);
    mesh_.for_each_in_fan_of(member, [&](int out) {
      const bool is_new = out != h && mesh_.head(out) != mesh_.tail(prev(h)) && mesh_.tail(prev(out)) != mesh_.head(h);
      if (!is_new || pinched) return;
      const Vec3 neighbour = mesh_.fan_normal(next(out));
      pinched = turns_too_fast(target.dot(neighbour), own.dot(neighbour));
    });
  };
  check_fan(h);
  if (!mesh_.is_sharp(h) || t < 0) return pinched;
  target = mesh_.fan_normal(t);
  check_fan(next(t));
  return pinched;
}

double DrapedMesh::collapse_error(int h, Girth girth) const {
  if (!mesh_.can_collapse(h)) return impossible;
  const int v = mesh_.tail(h);
  const int target = mesh_.head(h);
  const Vec3& point = mesh_.position(v);
  FaceChanges changes(mesh_, mesh_.position(target));
  double error = impossible;
  mesh_.for_each_with_fan_normal(v, [&](int out, const Vec3& normal) {
    const int from = mesh_.head(out);
    const int to = mesh_.tail(prev(out));
    if (from == target || to == target) return;
    changes.add(out, normal);
    const Vec3 nearest = nearest_on_triangle(point, mesh_.position(target), mesh_.position(from), mesh_.position(to));
    error = std::min(error, (nearest - point).norm());
  });
  if (!changes.are_safe() || (girth == Girth::keep && pinches(h))) return impossible;
  if (mesh_.kind(v) == VertexKind::smooth) return error;
  const auto [arriving, leaving] = line_through(mesh_, v);
  return (nearest_on_segment(point, mesh_.position(mesh_.tail(arriving)), mesh_.position(mesh_.head(leaving))) - point)
      .norm();
}

bool DrapedMesh::may_go(int v, const Vec3& position, int joined) {
  if (!guard_) return true;
  std::vector<int> faces;
  std::vector<Triangle> triangles;
  mesh_.for_each_outgoing(v, [&](int h) {
    if (mesh_.head(h) == joined || mesh_.tail(prev(h)) == joined) return faces.push_back(face_of(h));
    faces.insert(faces.begin() + std::ssize(triangles), face_of(h));
    triangles.push_back({position, mesh_.position(mesh_.head(h)), mesh_.position(mesh_.tail(prev(h)))});
  });
  return guard_->admits(mesh_, faces, triangles);
}

bool DrapedMesh::collapse(int h) {
  if (!may_go(mesh_.tail(h), mesh_.position(mesh_.head(h)), mesh_.head(h))) return false;
  mesh_.collapse(h);
  return true;
}

bool DrapedMesh::flip(int h) {
  const int t = mesh_.twin(h);
  const auto at = [&](int corner) { return mesh_.position(mesh_.tail(corner)); };
  const auto after = [&] {
    return std::array{Triangle{at(prev(t)), at(prev(h)), at(h)}, Triangle{at(prev(h)), at(prev(t)), at(t)}};
  };
  if (guard_ && !guard_->admits(mesh_, std::array{face_of(h), face_of(t)}, after())) return false;
  mesh_.flip(h);
  return true;
}

bool DrapedMesh::is_safe_to_flip(int h, double tolerance) const {
  constexpr double flat_enough = 0.85;  // The cosine of a bend that a flip may make.
  if (!mesh_.can_flip(h)) return false;
  const int t = mesh_.twin(h);
  const Vec3& a = mesh_.position(mesh_.tail(h));
  const Vec3& b = mesh_.position(mesh_.head(h));
  const Vec3& c = mesh_.position(mesh_.tail(prev(h)));
  const Vec3& d = mesh_.position(mesh_.tail(prev(t)));
  const Vec3 across = (b - a).cross(c - d).normalized();
  const Vec3 at_a = (d - a).cross(c - a).normalized();
  const Vec3 at_b = (c - b).cross(d - b).normalized();
  const double bend_before = mesh_.area_vector(h).normalized().dot(mesh_.area_vector(t).normalized());
  const bool stays_flat = at_a.dot(at_b) > std::min(flat_enough, bend_before) && at_a.dot(at_b) > 0;
  // Three points in a row have a normal, but only from rounding.
  constexpr double least_quality = 1e-6;
  const bool has_area = std::min(triangle_quality(a, d, c), triangle_quality(b, c, d)) > least_quality;
  if (!stays_flat || !has_area || std::abs(across.dot(c - a)) > tolerance) return false;
  return !turns_too_fast(mesh_.fan_normal(prev(h)).dot(mesh_.fan_normal(prev(t))),
                         mesh_.fan_normal(h).dot(mesh_.fan_normal(t)));
}

DrapedMesh::Place DrapedMesh::place_near(int smooth_vertex, const Vec3& point) const {
  const int h = mesh_.outgoing(smooth_vertex);
  const NearestPoint::Hit hit = input_.project(point, mesh_.fan_normal(h), mesh_.origin(face_of(h)));
  return {.position = hit.point, .face = hit.face};
}

DrapedMesh::Place DrapedMesh::place_on_line(int crease_vertex, const Vec3& point) const {
  constexpr double most_share = 0.6;  // Of the way to a neighbour.
  const auto [arriving, leaving] = line_through(mesh_, crease_vertex);
  const auto [start, middle] = span_of(arriving);
  const auto [here, end] = span_of(leaving);
  const Vec3 tangent = (mesh_.edge(arriving) + mesh_.edge(leaving)).normalized();
  const double step = tangent.dot(point - mesh_.position(crease_vertex));
  const double along = here + std::min(std::max(step, most_share * (start - middle)), most_share * (end - here));
  return {.position = input_.curve(mesh_.line_tag(leaving).line()).point_at(along), .along = along};
}

DrapedMesh::Place DrapedMesh::place_between_neighbours(int crease_vertex, std::span<const double> weights) const {
  const auto [arriving, leaving] = line_through(mesh_, crease_vertex);
  const auto [start, middle] = span_of(arriving);
  const auto [here, end] = span_of(leaving);
  const double before = weights[mesh_.tail(arriving)] + weights[crease_vertex];
  const double after = weights[mesh_.head(leaving)] + weights[crease_vertex];
  const double behind = middle - start;
  const double along = here - behind + (behind + end - here) * before / (before + after);
  return {.position = input_.curve(mesh_.line_tag(leaving).line()).point_at(along), .along = along};
}

bool DrapedMesh::try_move(int v, const Vec3& position) {
  FaceChanges changes(mesh_, position);
  mesh_.for_each_with_fan_normal(v, [&](int h, const Vec3& normal) { changes.add(h, normal); });
  if (!changes.are_safe() || !may_go(v, position)) return false;
  mesh_.move(v, position);
  return true;
}

void DrapedMesh::move_toward(int v, const Place& place) {
  const bool is_smooth = mesh_.kind(v) == VertexKind::smooth;
  if (try_move(v, place.position)) {
    along_[v] = place.along;
    if (is_smooth) mesh_.set_origin(face_of(mesh_.outgoing(v)), place.face);
    return;
  }
  const double along = (along_[v] + place.along) / 2;
  const Vec3 straight = (mesh_.position(v) + place.position) / 2;
  const Vec3 on_input = is_smooth ? place_near(v, straight).position
                                  : input_.curve(mesh_.line_tag(line_through(mesh_, v).second).line()).point_at(along);
  for (const Vec3& half_way : {on_input, straight}) {
    if (!try_move(v, half_way)) continue;
    along_[v] = along;
    return;
  }
}

TriangleMesh DrapedMesh::to_mesh() const {
  return input_.has_guides_only() ? with_features(mesh_.to_mesh(), {}) : mesh_.to_mesh();
}

}  // namespace subfield
