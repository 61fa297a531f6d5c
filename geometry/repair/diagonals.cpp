#include "subfield/geometry/repair/diagonals.h"

#include <algorithm>

namespace subfield {
namespace {

/// Whether the face of `h` and the face after it are all the triangles of one polygon.
bool starts_quad(const TriangleSoup& soup, int h) {
  const int f = face_of(h);
  const auto is_part = [&](int g) {
    return g >= 0 && g < soup.face_count() && soup.face_source[g] == soup.face_source[f];
  };
  return !is_part(f - 1) && is_part(f + 1) && !is_part(f + 2);
}

}  // namespace

void avoid_shared_diagonals(TriangleSoup& soup) {
  constexpr std::size_t most_faces = 4;
  const SoupEdges edges(soup);
  std::vector<bool> changed(soup.face_count(), false);
  for (int e = 0; e < edges.count(); ++e) {
    const std::span<const int> on = edges.halfedges(e);
    if (on.size() <= 2 || on.size() > most_faces) continue;
    for (std::size_t i = 0; i + 1 < on.size(); ++i) {
      const int h = on[i];
      const int g = on[i + 1];
      if (!starts_quad(soup, h) || face_of(g) != face_of(h) + 1 || changed[face_of(h)]) continue;
      const int left = soup.tail(prev(h));
      const int right = soup.tail(prev(g));
      // A quad that is merely repeated keeps its diagonal, and is dropped later.
      if (std::ranges::all_of(on, [&](int k) { return soup.tail(prev(k)) == left || soup.tail(prev(k)) == right; }))
        break;
      const Face at_tail{soup.tail(h), right, left};
      const Face at_head{soup.head(h), left, right};
      const auto normal = [&](const Face& face) -> Vec3 {
        return (soup.point(face[1]) - soup.point(face[0])).cross(soup.point(face[2]) - soup.point(face[0]));
      };
      if (normal(at_tail).dot(normal(at_head)) <= 0) continue;
      soup.faces[face_of(h)] = at_tail;
      soup.faces[face_of(g)] = at_head;
      changed[face_of(h)] = true;
      break;
    }
  }
}

}  // namespace subfield
