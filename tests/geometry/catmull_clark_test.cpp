#include "subfield/geometry/subdivision/catmull_clark.h"

#include <memory>

#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include "subfield/geometry/calculus/result_operators.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/subdivision/factors.h"
#include "support/checks.h"
#include "support/fields.h"
#include "support/shapes.h"

namespace subfield {
namespace {

namespace Far = OpenSubdiv::Far;
namespace Sdc = OpenSubdiv::Sdc;

struct PolygonCage {
  TriangleMesh mesh;
  Polygons polygons;
};

/// Each loop of vertices as a fan of triangles.
PolygonCage cage_of_loops(const SharedArray<Vec3>& positions, const std::vector<std::vector<int>>& loops) {
  std::vector<Face> faces;
  Polygons polygons;
  for (const std::vector<int>& loop : loops) {
    polygons.corners.push_back(3 * static_cast<int>(faces.size()));
    for (std::size_t i = 1; i + 1 < loop.size(); ++i) {
      polygons.corners.push_back(3 * static_cast<int>(faces.size()) + 1);
      faces.push_back({loop[0], loop[i], loop[i + 1]});
    }
    polygons.corners.push_back(3 * static_cast<int>(faces.size()) - 1);
    polygons.first.push_back(static_cast<int>(polygons.corners.size()));
  }
  return {TriangleMesh(positions, faces), polygons};
}

/// A polygon around each vertex of a closed mesh.
PolygonCage dual_cage(const TriangleMesh& mesh) {
  std::vector<Vec3> centres(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f)
    centres[f] = (mesh.corner(3 * f) + mesh.corner(3 * f + 1) + mesh.corner(3 * f + 2)) / 3;
  std::vector<std::vector<int>> loops(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v)
    mesh.for_each_outgoing(v, [&](int h) { loops[v].push_back(face_of(h)); });
  return cage_of_loops(centres, loops);
}

/// Quads of pairs of faces, and the triangles that are left over.
PolygonCage paired_cage(const TriangleMesh& mesh) {
  Polygons polygons;
  std::vector<bool> taken(mesh.face_count(), false);
  for (int h = 0; h < mesh.halfedge_count(); h += 3) {
    if (taken[face_of(h)]) continue;
    const int t = mesh.twin(h);
    const bool is_pair = !mesh.is_sharp(h) && !taken[face_of(t)];
    for (const int side : is_pair ? std::vector{next(t), prev(t), h + 1, h + 2} : std::vector{h, h + 1, h + 2}) {
      polygons.corners.push_back(side);
      taken[face_of(side)] = true;
    }
    polygons.first.push_back(static_cast<int>(polygons.corners.size()));
  }
  return {mesh, polygons};
}

std::vector<PolygonCage> cages_of_all_kinds() {
  shapes::Random random(3);
  const auto noisy = [&](const TriangleMesh& mesh) { return shapes::scrambled(mesh, 0.15, random); };
  return {dual_cage(noisy(shapes::blob(1))), dual_cage(noisy(shapes::globe(9, 5))),
          paired_cage(noisy(shapes::torus(9, 6))), paired_cage(noisy(shapes::perforated_plate(2))),
          paired_cage(shapes::with_random_features(noisy(shapes::blob(1)), 0.2, random))};
}

struct RefinedPoint {
  void Clear() { position.setZero(); }  // NOLINT(readability-identifier-naming)
  // NOLINTNEXTLINE(readability-identifier-naming)
  void AddWithWeight(const RefinedPoint& other, double weight) { position += weight * other.position; }

  Vec3 position;
};

std::unique_ptr<Far::TopologyRefiner> opensubdiv_refiner(const PolygonCage& cage) {
  const auto& [mesh, polygons] = cage;
  std::vector<int> sizes(polygons.count());
  for (int p = 0; p < polygons.count(); ++p) sizes[p] = polygons.first[p + 1] - polygons.first[p];
  std::vector<int> vertices;
  std::vector<int> creases;
  for (const int h : polygons.corners) {
    vertices.push_back(mesh.tail(h));
    if (mesh.is_crease(h)) creases.insert(creases.end(), {mesh.tail(h), mesh.head(h)});
  }
  std::vector<int> corners;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    if (mesh.kind(v) == VertexKind::corner) corners.push_back(v);
  }
  const std::vector<float> sharp(creases.size() + corners.size(), Sdc::Crease::SHARPNESS_INFINITE);

  Far::TopologyDescriptor descriptor;
  descriptor.numVertices = mesh.vertex_count();
  descriptor.numFaces = polygons.count();
  descriptor.numVertsPerFace = sizes.data();
  descriptor.vertIndicesPerFace = vertices.data();
  descriptor.numCreases = static_cast<int>(creases.size() / 2);
  descriptor.creaseVertexIndexPairs = creases.data();
  descriptor.creaseWeights = sharp.data();
  descriptor.numCorners = static_cast<int>(corners.size());
  descriptor.cornerVertexIndices = corners.data();
  descriptor.cornerWeights = sharp.data();
  Sdc::Options options;
  options.SetVtxBoundaryInterpolation(Sdc::Options::VTX_BOUNDARY_EDGE_ONLY);
  using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
  return std::unique_ptr<Far::TopologyRefiner>(Factory::Create(descriptor, {Sdc::SCHEME_CATMARK, options}));
}

std::vector<RefinedPoint> opensubdiv_points(const PolygonCage& cage, int levels) {
  const auto refiner = opensubdiv_refiner(cage);
  refiner->RefineUniform(Far::TopologyRefiner::UniformOptions(levels));
  std::vector<RefinedPoint> points;
  for (const Vec3& position : cage.mesh.positions()) points.push_back({position});
  for (int level = 1; level <= levels; ++level) {
    std::vector<RefinedPoint> finer(refiner->GetLevel(level).GetNumVertices());
    Far::PrimvarRefinerReal<double>(*refiner).Interpolate(level, points, finer);
    points = std::move(finer);
  }
  return points;
}

TEST(CatmullClark, GivesThePositionsOfOpenSubdiv) {
  for (const PolygonCage& cage : cages_of_all_kinds()) {
    const QuadSubdivision fine = catmull_clark(cage.mesh, cage.polygons, {.levels = 2});
    const std::vector<RefinedPoint> theirs = opensubdiv_points(cage, 2);
    ASSERT_EQ(fine.mesh.vertex_count(), std::ssize(theirs));
    ASSERT_EQ(fine.quads.count(), 4 * std::ssize(cage.polygons.corners));
    ASSERT_EQ(std::ssize(fine.quads.corners), 4 * fine.quads.count());
    for (const RefinedPoint& point : theirs) {
      const auto is_there = [&](const Vec3& ours) { return (ours - point.position).norm() < 1e-12; };
      ASSERT_TRUE(std::ranges::any_of(fine.mesh.positions(), is_there));
    }
  }
}

DirectionalField valid_field(const TriangleMesh& mesh, int n) {
  return remove_curl(mesh, smoothest_rosy(mesh, {.n = n}));
}

MapDefects defects_of_map(const TriangleMesh& mesh, const DirectionalField& field) {
  return find_defects(mesh, field_mode(mesh, field, 1).form, field.n, field.singularities);
}

TEST(CatmullClark, KeepsAMapCurlFreeAndValidAtEveryLevel) {
  for (const auto& [mesh, polygons] : cages_of_all_kinds()) {
    for (const int n : {3, 4, 6}) {
      const DirectionalField field = valid_field(mesh, n);
      ASSERT_TRUE(defects_of_map(mesh, field).none());
      for (int levels = 1; levels <= 3; ++levels) {
        const QuadSubdivision fine = catmull_clark(mesh, polygons, field, {.levels = levels});
        EXPECT_TRUE(has_no_curl(fine.mesh, fine.field));
        EXPECT_TRUE(defects_of_map(fine.mesh, fine.field).none()) << "N = " << n << ", level " << levels;
      }
    }
  }
}

TEST(CatmullClark, CommutesWithTheGradient) {
  // The gradient of a coordinate becomes that of the subdivided coordinate.
  const auto gradient_of_x = [](const TriangleMesh& mesh) {
    return shapes::sampled_field(mesh, [](const Vec3&) { return Vec3::UnitX(); });
  };
  for (const auto& [mesh, polygons] : cages_of_all_kinds()) {
    const QuadSubdivision fine = catmull_clark(mesh, polygons, gradient_of_x(mesh), {.levels = 2});
    EXPECT_LT((packed_forms(fine.mesh, fine.field) - packed_forms(fine.mesh, gradient_of_x(fine.mesh))).norm(), 1e-12);
  }
}

TEST(CatmullClark, RefusesCurlWithTheWayOut) {
  const auto cage = dual_cage(shapes::blob(1));
  EXPECT_THAT(error_of([&] { catmull_clark(cage.mesh, cage.polygons, smoothest_rosy(cage.mesh)); }),
              AllOf(HasSubstr("curl_reduction"), HasSubstr("scheme loop")));
}

TEST(CatmullClark, RefusesPolygonsOfAnotherMesh) {
  const Polygons polygons = dual_cage(shapes::blob(1)).polygons;
  EXPECT_THAT(error_of([&] { catmull_clark(shapes::blob(1), polygons); }), HasSubstr("not those of the mesh"));
}

SheetValues product_of(const FormFactors& factors, const SheetValues& forms) {
  SheetValues values = on_all_sheets(factors.from_forms, forms);
  for (std::size_t l = 0; l < factors.levels.size(); ++l) {
    values = on_all_sheets(factors.levels[l], values);
    if (!factors.guards.empty()) values += factors.guards[l];
  }
  return on_all_sheets(factors.to_forms, values);
}

TEST(SubdivisionFactors, GiveTheGuardedFieldOfEitherScheme) {
  constexpr SubdivisionOptions options{.levels = 2, .keep_corrections = true};
  for (const auto& [mesh, polygons] : cages_of_all_kinds()) {
    const DirectionalField field = valid_field(mesh, 4);
    SubdivisionReport report;
    const QuadSubdivision quads = catmull_clark(mesh, polygons, field, options, &report);
    EXPECT_TRUE(
        product_of(catmull_clark_form_factors(mesh, polygons, field, 2, report.corrections), packed_forms(mesh, field))
            .isApprox(packed_forms(quads.mesh, quads.field), 1e-12));
    const SubdividedField fine = subdivide(mesh, field, options, &report);
    EXPECT_TRUE(product_of(loop_form_factors(mesh, field, 2, report.corrections), packed_forms(mesh, field))
                    .isApprox(packed_forms(fine.mesh, fine.field), 1e-12));
  }
}

TEST(SubdivisionFactors, GiveAnyFieldUnderAnyMatching) {
  shapes::Random random(4);
  for (const PolygonCage& cage : cages_of_all_kinds()) {
    for (int n = 1; n <= 5; ++n) {
      const DirectionalField field = shapes::random_field(cage.mesh, n, random);
      const SubdividedField fine = subdivide(cage.mesh, field, {.levels = 2});
      EXPECT_TRUE(product_of(loop_form_factors(cage.mesh, field, 2, {}), packed_forms(cage.mesh, field))
                      .isApprox(packed_forms(fine.mesh, fine.field), 1e-12));
    }
  }
}

}  // namespace
}  // namespace subfield
