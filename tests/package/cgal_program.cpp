// A program that uses CGAL already. Each mesh, field and map must come back from a Surface_mesh as it went in.

#include <algorithm>
#include <cstdio>

#include <CGAL/Simple_cartesian.h>
#include <subfield/cgal.h>
#include <subfield/subfield.h>

using Point = CGAL::Simple_cartesian<double>::Point_3;

int main(int /*argc*/, char** argv) {
  using namespace subfield;
  int failures = 0;
  const auto expect = [&](bool holds, const char* what) {
    if (!holds) failures += std::printf("failed: %s\n", what);
  };
  try {
    const TriangleMesh mesh = read_mesh(argv[1]);
    const DirectionalField field = remove_curl(mesh, smoothest_rosy(mesh));
    const CornerUVs uv = integrate(mesh, field);

    CGAL::Surface_mesh<Point> surface = to_surface_mesh<Point>(mesh);
    const UVMap<Point> uv_map = add_uv_map(surface, uv);
    const FieldMaps<Point> field_maps = add_field_maps(surface, field);
    expect(CGAL::is_valid_polygon_mesh(surface), "the Surface_mesh is valid");
    const auto first = surface.halfedge(*surface.faces().begin());
    expect(static_cast<int>(surface.target(first).idx()) == mesh.tail(0) && uv_map[first].x() == uv[0].real(),
           "a halfedge has the UV of the corner where it arrives");

    surface.remove_vertex(surface.add_vertex());
    const DirectionalField back = from_field_maps(surface, field_maps);
    expect(std::ranges::equal(from_surface_mesh(surface).faces(), mesh.faces()), "the faces come back");
    expect(std::ranges::equal(from_surface_mesh(surface).positions(), mesh.positions()), "the positions come back");
    expect(std::ranges::equal(from_uv_map(surface, uv_map), uv), "the UVs come back");
    expect(std::ranges::equal(back.vectors, field.vectors) && std::ranges::equal(back.matching, field.matching) &&
               back.singularities == field.singularities,
           "the field comes back");
  } catch (const std::exception& error) {
    expect(false, error.what());
  }
  return failures == 0 ? 0 : 1;
}
