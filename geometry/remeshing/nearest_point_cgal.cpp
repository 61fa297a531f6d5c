#include <CGAL/AABB_tree.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/version_macros.h>

#if CGAL_VERSION_MAJOR >= 6
#include <CGAL/AABB_traits_3.h>
#include <CGAL/AABB_triangle_primitive_3.h>
#else
#include <CGAL/AABB_traits.h>
#include <CGAL/AABB_triangle_primitive.h>
#endif

#include "subfield/geometry/remeshing/nearest_point.h"

namespace subfield {

struct NearestPoint::Tree {
  using Plain = CGAL::Simple_cartesian<double>;
  using Triangles = std::vector<Plain::Triangle_3>;

#if CGAL_VERSION_MAJOR >= 6
  using Traits = CGAL::AABB_traits_3<Plain, CGAL::AABB_triangle_primitive_3<Plain, Triangles::const_iterator>>;
#else
  using Traits = CGAL::AABB_traits<Plain, CGAL::AABB_triangle_primitive<Plain, Triangles::const_iterator>>;
#endif

  static Plain::Point_3 point(const Vec3& v) { return {v.x(), v.y(), v.z()}; }

  Triangles triangles;
  CGAL::AABB_tree<Traits> boxes;
};

NearestPoint::NearestPoint(const TriangleMesh& mesh) : tree_(std::make_unique<Tree>()) {
  for (int f = 0; f < mesh.face_count(); ++f) {
    tree_->triangles.emplace_back(Tree::point(mesh.corner(3 * f)), Tree::point(mesh.corner(3 * f + 1)),
                                  Tree::point(mesh.corner(3 * f + 2)));
  }
  tree_->boxes.insert(tree_->triangles.cbegin(), tree_->triangles.cend());
  tree_->boxes.build();
  tree_->boxes.accelerate_distance_queries();
}

NearestPoint::~NearestPoint() = default;

NearestPoint::Hit NearestPoint::find(const Vec3& query) const {
  const auto [point, triangle] = tree_->boxes.closest_point_and_primitive(Tree::point(query));
  return {{point.x(), point.y(), point.z()}, static_cast<int>(triangle - tree_->triangles.cbegin())};
}

}  // namespace subfield
