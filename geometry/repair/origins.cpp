#include "subfield/geometry/repair/origins.h"

#include <algorithm>
#include <numeric>

namespace subfield {
namespace {

/// Calls `visit(polygon, faces)` for each polygon of the soup that has faces left, in order.
template <class Visit>
void for_each_polygon(const SourceMap& source, const Visit& visit) {
  std::vector<int> faces(source.faces.size());
  std::iota(faces.begin(), faces.end(), 0);
  const auto by_polygon = [&](int f, int g) { return source.faces[f] < source.faces[g]; };
  if (!std::is_sorted(faces.begin(), faces.end(), by_polygon)) std::stable_sort(faces.begin(), faces.end(), by_polygon);
  for (auto begin = faces.begin(); begin != faces.end();) {
    const auto end = std::find_if(begin, faces.end(), [&](int f) { return by_polygon(*begin, f); });
    visit(source.faces[*begin], std::span<const int>(begin, end));
    begin = end;
  }
}

int following_corner(const PolygonSoup& soup, int polygon, int corner) {
  return corner + 1 < soup.first[polygon + 1] ? corner + 1 : soup.first[polygon];
}

CornerOrigin nearest_on_outline(const PolygonSoup& soup, int polygon, const Vec3& point) {
  CornerOrigin nearest{soup.first[polygon], soup.first[polygon]};
  double least = std::numeric_limits<double>::infinity();
  for (int corner = soup.first[polygon]; corner < soup.first[polygon + 1]; ++corner) {
    const int towards = following_corner(soup, polygon, corner);
    const Vec3& start = soup.vertices[soup.corners[corner]];
    const Vec3 side = soup.vertices[soup.corners[towards]] - start;
    const double share = side.isZero(0) ? 0 : std::clamp(side.dot(point - start) / side.squaredNorm(), 0.0, 1.0);
    const double distance = (start + share * side - point).squaredNorm();
    if (distance >= least) continue;
    least = distance;
    nearest = {corner, towards, share};
  }
  return nearest;
}

}  // namespace

std::vector<CornerOrigin> corner_origins(const PolygonSoup& soup, const BuiltMesh& built) {
  const SourceMap& source = built.source;
  std::vector<CornerOrigin> origins(built.mesh.halfedge_count());
  // Vertices that were merged, and the copies of one that was split, all have the same `vertex_to_mesh`.
  std::vector<int> corner_at(built.mesh.vertex_count(), -1);
  for_each_polygon(source, [&](int polygon, std::span<const int> faces) {
    const int first = soup.first[polygon];
    for (int corner = soup.first[polygon + 1] - 1; corner >= first; --corner) {
      if (const int v = source.vertex_to_mesh[soup.corners[corner]]; v >= 0) corner_at[v] = corner;
    }
    for (const int f : faces) {
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        const int corner = corner_at[source.vertex_to_mesh[source.vertices[built.mesh.tail(h)]]];
        origins[h] =
            corner >= first ? CornerOrigin{corner, corner} : nearest_on_outline(soup, polygon, built.mesh.corner(h));
      }
    }
  });
  return origins;
}

bool was_turned(const std::vector<CornerOrigin>& origins, int f) {
  const auto place = [&](int h) { return origins[h].corner + origins[h].share; };
  int rises = 0;
  for (int h = 3 * f; h < 3 * f + 3; ++h) rises += int{place(h) < place(next(h))};
  return rises == 1;
}

Polygons trace_polygons(const PolygonSoup& soup, const BuiltMesh& built, const std::vector<CornerOrigin>& origins) {
  const TriangleMesh& mesh = built.mesh;
  const SourceMap& source = built.source;
  Polygons polygons;
  std::vector<int> outline;
  std::vector<std::pair<int, int>> sides;
  for_each_polygon(source, [&](int polygon, std::span<const int> faces) {
    // A polygon with a hole reaches it by a side that it walks twice. That side has the polygon on both hands.
    sides.clear();
    for (int corner = soup.first[polygon]; corner < soup.first[polygon + 1]; ++corner) {
      sides.emplace_back(source.vertex_to_mesh[soup.corners[corner]],
                         source.vertex_to_mesh[soup.corners[following_corner(soup, polygon, corner)]]);
    }
    std::sort(sides.begin(), sides.end());
    const auto is_inside = [&](int h) {
      return mesh.twin(h) >= 0 && source.faces[face_of(mesh.twin(h))] == polygon &&
             !std::binary_search(sides.begin(), sides.end(), std::pair(mesh.tail(h), mesh.head(h))) &&
             !std::binary_search(sides.begin(), sides.end(), std::pair(mesh.head(h), mesh.tail(h)));
    };

    outline.clear();
    for (const int f : faces) {
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        if (!is_inside(h)) outline.push_back(h);
      }
    }
    const auto place = [&](int h) { return std::tuple(origins[h].corner, origins[h].share, origins[next(h)].corner); };
    const auto start =
        std::min_element(outline.begin(), outline.end(), [&](int h, int g) { return place(h) < place(g); });
    const std::size_t before = polygons.corners.size();
    for (int h = outline.empty() ? -1 : *start; h >= 0;) {
      polygons.corners.push_back(h);
      for (h = next(h); is_inside(h);) h = next(mesh.twin(h));
      if (h == *start) break;
    }

    // The outline of a disc of triangles with no vertex inside is one loop, of two more sides than it has triangles.
    if (polygons.corners.size() - before == faces.size() + 2 && outline.size() == faces.size() + 2) {
      polygons.first.push_back(static_cast<int>(polygons.corners.size()));
      return;
    }
    ++polygons.torn;
    polygons.corners.resize(before);
    for (const int f : faces) {
      polygons.corners.insert(polygons.corners.end(), {3 * f, 3 * f + 1, 3 * f + 2});
      polygons.first.push_back(static_cast<int>(polygons.corners.size()));
    }
  });
  return polygons;
}

}  // namespace subfield
