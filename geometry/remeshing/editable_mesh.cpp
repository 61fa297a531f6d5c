#include "subfield/geometry/remeshing/editable_mesh.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

EditableMesh::EditableMesh(const TriangleMesh& mesh, std::span<const SharpLine> lines)
    : tails_(mesh.halfedge_count()),
      twins_(mesh.twins().begin(), mesh.twins().end()),
      tags_(mesh.halfedge_count(), LineTag()),
      origins_(mesh.face_count()),
      outgoing_(mesh.outgoing().begin(), mesh.outgoing().end()),
      positions_(mesh.positions().begin(), mesh.positions().end()),
      kinds_(mesh.vertex_count()),
      face_count_(mesh.face_count()) {
  parallel_for(mesh.halfedge_count(), [&](int h) { tails_[h] = mesh.tail(h); });
  parallel_for(mesh.vertex_count(), [&](int v) { kinds_[v] = mesh.kind(v); });
  std::iota(origins_.begin(), origins_.end(), 0);
  for (int line = 0; line < std::ssize(lines); ++line) {
    for (const int h : lines[line].halfedges) {
      tags_[h] = {line, true};
      if (twin(h) >= 0) tags_[twin(h)] = {line, false};
    }
  }
}

int EditableMesh::first_of_fan(int member) const {
  if (kind(tail(member)) == VertexKind::smooth) return member;
  int h = member;
  while (!is_sharp(h) && next(twin(h)) != member) h = next(twin(h));
  return h;
}

Vec3 EditableMesh::fan_normal(int member) const {
  Vec3 sum = Vec3::Zero();
  for_each_in_fan_of(member, [&](int h) { sum += area_vector(h); });
  return sum.normalized();
}

int EditableMesh::find_halfedge(int from, int to) const {
  int h = outgoing(from);
  while (h >= 0 && head(h) != to) h = next_around(h, outgoing(from));
  return h;
}

void EditableMesh::set_side(int h, const Side& side) {
  tails_[h] = side.tail;
  twins_[h] = side.twin;
  tags_[h] = side.tag;
  if (side.twin >= 0) twins_[side.twin] = h;
}

void EditableMesh::restart_ring(int h) {
  int first = h;
  if (kind(tail(h)) != VertexKind::smooth) {
    while (twin(first) >= 0 && next(twin(first)) != h) first = next(twin(first));
  }
  outgoing_[tail(h)] = first;
}

int EditableMesh::common_neighbour_count(int a, int b) const {
  // Most rings fit in a few vector registers, where a search takes no branch.
  std::array<int, 12> few;
  few.fill(-1);
  std::size_t valence = 0;
  for_each_neighbour(a, [&](int v) { few[valence++ % few.size()] = v; });
  int count = 0;
  if (valence <= few.size()) {
    for_each_neighbour(b, [&](int v) {
      for (const int w : few) count += int{w == v};
    });
    return count;
  }
  std::vector<int> neighbours;
  for_each_neighbour(a, [&](int v) { neighbours.push_back(v); });
  for_each_neighbour(b, [&](int v) { count += static_cast<int>(std::count(neighbours.begin(), neighbours.end(), v)); });
  return count;
}

bool EditableMesh::can_collapse(int h) const {
  const int t = twin(h);
  if (!can_leave_along(h)) return false;
  // A face that lies between the two edges of the vertex's line is all that its fan has.
  if (kind(tail(h)) != VertexKind::smooth && (is_sharp(prev(h)) || (t >= 0 && is_sharp(next(t))))) return false;
  // The link condition (Dey et al. 1999), which a tetrahedron meets although it has no edge to spare.
  if (common_neighbour_count(tail(h), head(h)) != (t < 0 ? 1 : 2)) return false;
  const bool is_tetrahedron = twin(next(h)) >= 0 && twin(next(twin(prev(h)))) == prev(twin(next(h)));
  return !is_tetrahedron;
}

int EditableMesh::collapse_uncounted(int h) {
  const int t = twin(h);
  const int removed = tail(h);
  const int kept = head(h);
  for_each_outgoing(removed, [&](int out) { tails_[out] = kept; });
  outgoing_[removed] = -1;

  // Each face closes up: the neighbour beyond its edge at `removed` takes over its edge at `kept`.
  const int left = twin(prev(h));
  const int right = t < 0 ? -1 : twin(next(t));
  set_side(left, side(next(h)));
  if (t >= 0) set_side(right, side(prev(t)));
  for (const int gone : {h, t}) {
    if (gone >= 0) std::fill_n(&tails_[3 * face_of(gone)], 3, -1);
  }
  restart_ring(left);
  restart_ring(next(left));
  if (t >= 0) restart_ring(right);
  return t < 0 ? 1 : 2;
}

void EditableMesh::peel(int h) {
  const int first = twin(prev(h));
  const int second = twin(next(h));
  for (const int inner : {first, second}) {
    set_side(inner, {tail(inner), -1, line_tag(h)});
    outgoing_[tail(inner)] = inner;
  }
  kinds_[tail(second)] = VertexKind::crease;
  std::fill_n(&tails_[3 * face_of(h)], 3, -1);
  --face_count_;
}

bool EditableMesh::can_flip(int h) const {
  if (is_sharp(h)) return false;
  const int left = tail(prev(h));
  const int right = tail(prev(twin(h)));
  return left != right && find_halfedge(left, right) < 0 && find_halfedge(right, left) < 0;
}

void EditableMesh::flip(int h) {
  const int t = twin(h);
  // The quadrilateral's sides, counter-clockwise from the head of `h`.
  const std::array<Side, 4> rim{side(next(h)), side(prev(h)), side(next(t)), side(prev(t))};
  set_side(h, {rim[3].tail, t, {}});
  set_side(next(h), rim[1]);
  set_side(prev(h), rim[2]);
  set_side(t, {rim[1].tail, h, {}});
  set_side(next(t), rim[3]);
  set_side(prev(t), rim[0]);
  for (const int out : {next(h), prev(h), next(t), prev(t)}) restart_ring(out);
}

int EditableMesh::split_face(int h, int middle) {
  const int second = halfedge_slots();
  tails_.resize(second + 3);
  twins_.resize(second + 3);
  tags_.resize(second + 3, LineTag());
  origins_.push_back(origin(face_of(h)));
  ++face_count_;
  set_side(second, {middle, -1, line_tag(h)});
  set_side(next(second), side(next(h)));
  set_side(prev(second), {tail(prev(h)), next(h), {}});
  set_side(next(h), {middle, prev(second), {}});
  return second;
}

int EditableMesh::split(int h, const Vec3& position) {
  const int t = twin(h);
  const int middle = vertex_slots();
  positions_.push_back(position);
  kinds_.push_back(is_sharp(h) ? VertexKind::crease : VertexKind::smooth);
  const int second = split_face(h, middle);
  outgoing_.push_back(second);
  if (t >= 0) {
    const int twin_second = split_face(t, middle);
    set_side(h, {tail(h), twin_second, line_tag(h)});
    set_side(t, {tail(t), second, line_tag(t)});
    restart_ring(next(twin_second));
  }
  restart_ring(next(second));
  return middle;
}

std::vector<int> EditableMesh::compact() {
  std::vector<int> old_vertices = parallel_filter(vertex_slots(), [&](int v) { return has_vertex(v); });
  const std::vector<int> old_faces = parallel_filter(halfedge_slots() / 3, [&](int f) { return has_halfedge(3 * f); });
  Buffer<int> new_vertex(vertex_slots());
  Buffer<int> new_face(halfedge_slots() / 3);
  const int vertex_count = static_cast<int>(old_vertices.size());
  parallel_for(vertex_count, [&](int v) { new_vertex[old_vertices[v]] = v; });
  parallel_for(face_count_, [&](int f) { new_face[old_faces[f]] = f; });
  const auto new_halfedge = [&](int h) { return h < 0 ? h : 3 * new_face[face_of(h)] + h % 3; };

  // Numbers only fall, so each element moves to a place that has been read already. Two arrays can move at once.
  const auto move_sides = [&](auto& values, const auto& renumber) {
    for (int f = 0; f < face_count_; ++f) {
      for (int c = 0; c < 3; ++c) values[3 * f + c] = renumber(values[3 * old_faces[f] + c]);
    }
  };
  run_beside(
      [&] {
        move_sides(tails_, [&](int v) { return new_vertex[v]; });
        move_sides(tags_, std::identity());
        for (int f = 0; f < face_count_; ++f) origins_[f] = origins_[old_faces[f]];
      },
      [&] {
        move_sides(twins_, new_halfedge);
        for (int v = 0; v < vertex_count; ++v) {
          outgoing_[v] = new_halfedge(outgoing_[old_vertices[v]]);
          positions_[v] = positions_[old_vertices[v]];
          kinds_[v] = kinds_[old_vertices[v]];
        }
      });
  tails_.resize(3 * old_faces.size());
  twins_.resize(3 * old_faces.size());
  tags_.resize(3 * old_faces.size());
  origins_.resize(old_faces.size());
  outgoing_.resize(old_vertices.size());
  positions_.resize(old_vertices.size());
  kinds_.resize(old_vertices.size());
  return old_vertices;
}

TriangleMesh EditableMesh::to_mesh() const {
  Buffer<Face> faces(face_count_);
  Buffer<std::uint8_t> creases(halfedge_slots());
  for (int h = 0; h < halfedge_slots(); ++h) {
    faces[face_of(h)][h % 3] = tail(h);
    creases[h] = is_sharp(h) && twin(h) >= 0 ? 1 : 0;
  }
  const std::vector<int> corners =
      parallel_filter(vertex_slots(), [&](int v) { return kind(v) == VertexKind::corner; });
  return {Topology(std::move(faces), vertex_slots()).with_features(std::move(creases), corners), positions_};
}

}  // namespace subfield
