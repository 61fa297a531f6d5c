#include "subfield/geometry/repair/given_faces.h"

#include <algorithm>

#include "subfield/geometry/repair/gluing.h"
#include "subfield/geometry/repair/origins.h"
#include "subfield/geometry/repair/triangle_soup.h"

namespace subfield {
namespace {

enum class FaceFate { kept, turned, dropped };

struct GivenFace {
  int polygon;
  Face points;
  FaceFate fate;
};

/// On the mesh's vertices, in the soup's order. Vertices that only dropped faces have are added to `source`.
std::vector<GivenFace> given_faces(const PolygonSoup& soup, const BuiltMesh& built, SourceMap& source) {
  const std::vector<CornerOrigin> origins = corner_origins(soup, built);
  std::vector<GivenFace> faces;
  for (int f = 0; f < built.mesh.face_count(); ++f) {
    const auto [a, b, c] = built.mesh.faces()[f];
    faces.push_back(was_turned(origins, f) ? GivenFace{source.faces[f], {a, c, b}, FaceFate::turned}
                                           : GivenFace{source.faces[f], {a, b, c}, FaceFate::kept});
  }
  for (int polygon = 0; polygon < soup.polygon_count(); ++polygon) {
    const std::span<const int> corners = soup.polygon(polygon);
    const auto position = [&](int c) -> const Vec3& {
      const int v = source.vertex_to_mesh[corners[c]];
      return soup.vertices[v < 0 ? corners[c] : source.vertices[v]];
    };
    if (source.face_to_mesh[polygon] >= 0 || has_zero_area(position(0), position(1), position(2))) continue;
    GivenFace& face = faces.emplace_back(GivenFace{polygon, {}, FaceFate::dropped});
    for (int c = 0; c < 3; ++c) {
      int& v = source.vertex_to_mesh[corners[c]];
      if (v < 0) {
        v = static_cast<int>(source.vertices.size());
        source.vertices.push_back(corners[c]);
      }
      face.points[c] = v;
    }
  }
  std::ranges::stable_sort(faces, {}, &GivenFace::polygon);
  return faces;
}

/// Two faces of one fate are glued if they run against each other, and no third has their edge.
Gluing gluing_by_fate(const TriangleSoup& soup, std::span<const GivenFace> faces) {
  Gluing gluing(soup.halfedge_count(), -1);
  const SoupEdges edges(soup);
  for (int e = 0; e < edges.count(); ++e) {
    for (const FaceFate fate : {FaceFate::kept, FaceFate::turned, FaceFate::dropped}) {
      std::vector<int> pair;
      std::ranges::copy_if(edges.halfedges(e), std::back_inserter(pair),
                           [&](int h) { return faces[face_of(h)].fate == fate; });
      if (pair.size() != 2 || soup.tail(pair[0]) == soup.tail(pair[1]) ||
          soup.tail(prev(pair[0])) == soup.tail(prev(pair[1])))
        continue;
      gluing[pair[0]] = pair[1];
      gluing[pair[1]] = pair[0];
    }
  }
  return gluing;
}

}  // namespace

std::optional<BuiltMesh> with_faces_as_given(const PolygonSoup& soup, const BuiltMesh& built) {
  SourceMap source = built.source;
  const std::vector<GivenFace> faces = given_faces(soup, built, source);
  if (std::ranges::all_of(faces, [](const GivenFace& face) { return face.fate == FaceFate::kept; }))
    return std::nullopt;

  TriangleSoup triangles{
      .file_points = soup.vertices, .point_source = source.vertices, .faces = {}, .face_source = {}, .merged_into = {}};
  for (const GivenFace& face : faces) {
    triangles.faces.push_back(face.points);
    triangles.face_source.push_back(face.polygon);
  }
  split_fans(triangles, gluing_by_fate(triangles, faces));

  Buffer<Vec3> positions(triangles.point_count());
  for (int p = 0; p < triangles.point_count(); ++p) positions[p] = triangles.point(p);
  SourceMap as_given =
      SourceMap::of_kept(triangles.point_source, triangles.face_source, soup.vertices.size(), soup.polygon_count());
  as_given.vertex_to_mesh = std::move(source.vertex_to_mesh);
  return BuiltMesh{{std::move(positions), std::move(triangles.faces)}, std::move(as_given), built.repairs};
}

}  // namespace subfield
