#pragma once

#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

inline void add_polygon(PolygonSoup& soup, const std::vector<int>& polygon) {
  soup.corners.insert(soup.corners.end(), polygon.begin(), polygon.end());
  soup.close_polygon();
}

inline PolygonSoup soup_of(const std::vector<Vec3>& points, const std::vector<std::vector<int>>& polygons) {
  PolygonSoup soup;
  soup.vertices.assign(points.begin(), points.end());
  for (const std::vector<int>& polygon : polygons) add_polygon(soup, polygon);
  return soup;
}

inline PolygonSoup soup_of(const TriangleMesh& mesh) {
  std::vector<std::vector<int>> polygons;
  for (const Face& face : mesh.faces()) polygons.emplace_back(face.begin(), face.end());
  return soup_of({mesh.positions().begin(), mesh.positions().end()}, polygons);
}

}  // namespace subfield
