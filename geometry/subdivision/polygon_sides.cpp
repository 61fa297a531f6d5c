#include "subfield/geometry/subdivision/polygon_sides.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

PolygonSides::PolygonSides(const Topology& mesh, const Polygons& polygons)
    : mesh_(mesh),
      first_(polygons.first),
      halfedges_(polygons.corners),
      polygons_(halfedges_.size()),
      sides_(mesh.halfedge_count(), -1) {
  const auto is_on_mesh = [&](int h) { return h >= 0 && h < mesh.halfedge_count(); };
  if (first_.empty() || first_.front() != 0 || first_.back() != count() || !std::ranges::is_sorted(first_) ||
      !std::ranges::all_of(halfedges_, is_on_mesh) || count() != mesh.face_count() + 2 * polygon_count())
    throw InputError("the polygons are not those of the mesh");
  for (int p = 0; p < polygon_count(); ++p)
    std::fill(polygons_.begin() + first(p), polygons_.begin() + first(p + 1), p);
  for (int s = 0; s < count(); ++s) sides_[halfedge(s)] = s;
  require_simple_loops();
}

void PolygonSides::require_simple_loops() const {
  std::vector<int> last_polygon_at(mesh_.vertex_count(), -1);
  for (int s = 0; s < count(); ++s) {
    const int h = halfedge(s);
    if (std::exchange(last_polygon_at[mesh_.tail(h)], polygon(s)) == polygon(s)) {
      throw InputError(
          fmt::format("polygon {} passes vertex {} twice, as one with a hole does, so Catmull-Clark has no surface for "
                      "it; split it, or choose the scheme loop",
                      polygon(s), mesh_.tail(h)));
    }
    const bool is_shared = mesh_.twin(h) < 0 || opposite(s) >= 0;
    int following = next(h);
    while (is_shared && side_at(following) < 0 && !mesh_.is_sharp(following)) following = next(mesh_.twin(following));
    if (!is_shared || side_at(following) != after(s))
      throw InputError(fmt::format("polygon {} is not a loop of the mesh's edges with no crease inside", polygon(s)));
  }
}

Topology PolygonSides::split() const {
  const int first_centre = mesh_.vertex_count();
  int vertices = first_centre + polygon_count();
  Buffer<int> middle(count());
  for (int s = 0; s < count(); ++s) middle[s] = opposite(s) >= 0 && opposite(s) < s ? middle[opposite(s)] : vertices++;

  Buffer<Face> faces(2 * count());
  Buffer<int> twins(6 * count());
  Buffer<std::uint8_t> creases(mesh_.has_features() ? twins.size() : 0, 0);
  parallel_for(count(), [&](int s) {
    const int tail = mesh_.tail(halfedge(s));
    faces[2 * s] = {tail, middle[s], first_centre + polygon(s)};
    faces[2 * s + 1] = {tail, first_centre + polygon(s), middle[before(s)]};
    twins[6 * s + 1] = 6 * after(s) + 4;
    twins[6 * s + 2] = 6 * s + 3;
    twins[6 * s + 3] = 6 * s + 2;
    twins[6 * s + 4] = 6 * before(s) + 1;
    for (const int i : {0, 1}) {
      twins[halves(s)[i]] = opposite(s) < 0 ? -1 : halves(opposite(s))[1 - i];
      if (mesh_.is_crease(halfedge(s))) creases[halves(s)[i]] = 1;
    }
  });
  Buffer<int> outgoing(vertices, -1);
  for (int h = 0; h < std::ssize(twins); ++h) {
    if (int& out = outgoing[faces[face_of(h)][h % 3]]; out < 0 || twins[h] < 0) out = h;
  }
  return Topology(std::move(faces), std::move(twins), std::move(outgoing), 0)
      .with_features(std::move(creases), mesh_.corners());
}

Polygons PolygonSides::quads() const {
  Polygons quads;
  quads.corners.reserve(4 * halfedges_.size());
  for (int s = 0; s < count(); ++s) {
    for (const int side : quad_sides) quads.corners.push_back(6 * s + side);
    quads.first.push_back(4 * (s + 1));
  }
  return quads;
}

Buffer<int> PolygonSides::split_matching(std::span<const int> matching) const {
  Buffer<int> fine(6 * halfedges_.size(), 0);
  for (int s = 0; s < count(); ++s) {
    for (const int half : halves(s)) fine[half] = matching[halfedge(s)];
  }
  return fine;
}

Seams PolygonSides::seams_around_polygons(std::span<const int> matching, int n) const {
  std::vector<bool> cut(mesh_.halfedge_count(), false);
  for (const int h : halfedges_) cut[h] = true;
  return seams_along(mesh_, matching, n, std::move(cut));
}

}  // namespace subfield
