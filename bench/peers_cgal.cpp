#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/boost/graph/IO/OBJ.h>
#include <CGAL/subdivision_method_3.h>

#include "peers.h"

namespace subfield::peers {

using Point = CGAL::Simple_cartesian<double>::Point_3;
using Surface = CGAL::Surface_mesh<Point>;

std::size_t cgal_loop(const TriangleMesh& cage, int levels) {
  Surface surface;
  for (const Vec3& p : cage.positions()) surface.add_vertex({p.x(), p.y(), p.z()});
  for (const auto& [a, b, c] : cage.faces())
    surface.add_face(Surface::Vertex_index(a), Surface::Vertex_index(b), Surface::Vertex_index(c));
  CGAL::Subdivision_method_3::Loop_subdivision(surface, CGAL::parameters::number_of_iterations(levels));
  return surface.number_of_faces();
}

std::size_t cgal_parse_obj(const std::string& path) {
  std::vector<Point> points;
  std::vector<std::vector<std::size_t>> polygons;
  CGAL::IO::read_OBJ(path, points, polygons);
  return polygons.size();
}

std::size_t cgal_read_obj(const std::string& path) {
  Surface surface;
  CGAL::IO::read_OBJ(path, surface);
  return surface.number_of_faces();
}

}  // namespace subfield::peers
