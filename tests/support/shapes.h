#pragma once

#include <functional>
#include <random>

#include "subfield/geometry/fields/directional_field.h"

/// Meshes and fields made by code, for tests and benchmarks.
namespace subfield::shapes {

using Random = std::mt19937;
using Map = std::function<Vec3(const Vec3&)>;

TriangleMesh triangle();
TriangleMesh tetrahedron();
/// The unit icosphere, of 20 * 4^levels faces.
TriangleMesh sphere(int levels);
/// A sphere with lobes and no symmetry.
TriangleMesh blob(int levels);
/// About the z axis, with a centre line of radius 1.
TriangleMesh torus(int around, int across, double tube = 0.4);
/// The unit square in the plane z = 0, with `cells` cells a side.
TriangleMesh plate(int cells);
/// The unit square with `holes` square holes in a row, in cells of which every third is one.
TriangleMesh perforated_plate(int holes);
/// The closed surface of a flat sheet's slab: it has a handle for each hole.
TriangleMesh thickened(const TriangleMesh& sheet, double thickness);
/// The unit sphere by latitude and longitude. Its last two vertices are the poles, of valence `meridians`.
TriangleMesh globe(int meridians, int bands);
/// Points (radius, height) turned about the z axis, as CAD programs export it. A radius of 0 makes a fan.
TriangleMesh revolved(const std::vector<Complex>& profile, int segments);
TriangleMesh cylinder(double radius, double height, int segments);
/// Of 12 faces.
TriangleMesh box(double x, double y, double z);
/// Vertex 0 on the boundary, with `faces` faces around it.
TriangleMesh fan(int faces);

/// Each face in four, this many times, on the same surface and with the same creases.
TriangleMesh quartered(TriangleMesh mesh, int times);
TriangleMesh mapped(const TriangleMesh& mesh, const Map& map);
/// Side by side; or each where it is.
TriangleMesh joined(const TriangleMesh& a, const TriangleMesh& b);
TriangleMesh overlaid(const TriangleMesh& a, const TriangleMesh& b);
/// With the faces whose barycentre passes `test`.
TriangleMesh keeping(const TriangleMesh& mesh, const std::function<bool(const Vec3&)>& test);
/// With each vertex moved by up to `amount` of an edge's length, and the faces and their corners in a random order.
TriangleMesh scrambled(const TriangleMesh& mesh, double amount, Random& random);

/// With about this share of the edges as creases, and a third as much of the vertices tagged as corners.
TriangleMesh with_random_features(const TriangleMesh& mesh, double share, Random& random);

/// `vector` at the barycentres, projected to the faces.
DirectionalField sampled_field(const TriangleMesh& mesh, const Map& vector);
/// Unrelated tangent vectors and a random matching, so that most vertices are singular.
DirectionalField random_field(const TriangleMesh& mesh, int n, Random& random);
Eigen::VectorXd sampled_function(const TriangleMesh& mesh, const std::function<double(const Vec3&)>& function);

}  // namespace subfield::shapes
