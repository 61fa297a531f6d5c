
#include "subfield/geometry/cages/cage_faults.h"
#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/integrability/agreeing_constraints.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/integrability/plain_map.h"
#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/map_ladder.h"
#include "subfield/geometry/jobs/quad_ladder.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/plain_quads.h"
#include "subfield/geometry/quads/separation.h"
#include "subfield/geometry/quads/shares.h"
#include "subfield/geometry/remeshing/main_lines.h"
#include "subfield/geometry/remeshing/thin_faces.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

TriangleMesh scaled_and_moved(const TriangleMesh& mesh, double scale, const Vec3& shift = Vec3::Zero()) {
  return shapes::mapped(mesh, [&](const Vec3& p) -> Vec3 { return scale * p + shift; });
}

std::vector<TriangleMesh> awkward_shapes() {
  shapes::Random random(5);
  return {shapes::triangle(),
          shapes::tetrahedron(),
          shapes::fan(7),
          shapes::cylinder(0.01, 1, 40),
          shapes::scrambled(shapes::torus(9, 5), 0.3, random),
          shapes::thickened(shapes::perforated_plate(4), 1e-3),
          shapes::overlaid(shapes::blob(2), scaled_and_moved(shapes::box(1, 1, 1), 1.5))};
}

TEST(MapLadder, GivesUpAnAlignmentThatStretchesTheMapOnlyIfItMay) {
  const Surface coarse(shapes::sphere(1));
  const auto with_degree = [&](int n) {
    return [&coarse, n](const Observer&) { return SurfaceField{coarse, {n, {}, {}}}; };
  };
  const auto kept_degree = [&](double aligned_distortion, std::optional<Steps> budget) {
    const auto map_of = [&](const SurfaceField& field, const Observer&) {
      SeamlessMap map{field, {}};
      map.quality.distortion_mean = field.field.n == 4 ? aligned_distortion : 1.1;
      return map;
    };
    return surest_map(coarse, 4, {with_degree(4), with_degree(6), map_of, budget}, {}).field.n;
  };
  EXPECT_EQ(kept_degree(1.25, 1000), 4);
  EXPECT_EQ(kept_degree(2, 1000), 6);
  EXPECT_EQ(kept_degree(2, std::nullopt), 4);
}

TEST(MapLadder, EndsWithAMapThatOwesNothingToAFieldThatWasRefused) {
  const Surface coarse(shapes::sphere(2));
  const SurfaceField smooth{coarse, remove_curl(coarse.mesh, smoothest_rosy(coarse.mesh, {}))};
  int designs = 0;
  const auto field = [&](const Observer&) {
    ++designs;
    return SurfaceField(smooth);
  };
  const auto map_of = [&](const SurfaceField& chosen, const Observer& observer) {
    if (chosen.field.singularities.size() == smooth.field.singularities.size()) throw InputError("not that one");
    return steps::parameterization(chosen, steps::MapUse::result, observer);
  };
  EXPECT_TRUE(surest_map(coarse, 4, {field, field, map_of}, {}).certificate().holds());
  EXPECT_EQ(designs, 1);
}

TEST(Budget, EndsAnAttemptButNotTheJob) {
  const Observer observer;
  Attempts<int> attempts(
      observer, [](int faults) { return Attempts<int>::Shortfall{1.0 * faults}; }, 1000);
  const auto spending = [](int steps) {
    return [=](const Observer&) {
      parallel_blocks(steps, 10, [](int begin, int end) { spend(end - begin); });
      return 1000 - steps;
    };
  };
  EXPECT_FALSE(attempts.make_within(0.5, spending(501)));
  EXPECT_TRUE(attempts.make_within(1, spending(300)));
  EXPECT_FALSE(attempts.make_within(1, spending(301)));
  EXPECT_TRUE(attempts.make(spending(900)));
  EXPECT_EQ(attempts.keep(), 100);
}

TEST(Budget, IsGivenUpAsATimeLimitNearsWhileWorkGoesOnToASoundResult) {
  const BoundedScope scope(Bounds().with_time_limit(0));
  const Observer observer;
  Attempts<int> attempts(
      observer,
      [](int n) {
        return Attempts<int>::Shortfall{n > 4 ? 1.0 : 0.0, 1.0 * n};
      },
      1'000'000'000);
  const auto design = [](int n) {
    return [n](const Observer&) { return smoothest_rosy(shapes::sphere(1), {.n = n}).n; };
  };
  EXPECT_FALSE(attempts.make_within(1, design(4)));
  EXPECT_TRUE(attempts.make(design(6)));
  EXPECT_TRUE(attempts.make(design(4)));
  EXPECT_FALSE(attempts.make(design(3)));
}

TEST(ThinFaces, GoWhileTheTopologyAndTheCreasesStay) {
  for (const TriangleMesh& clean : {tag_creases(shapes::box(1, 2, 3)), shapes::plate(2)}) {
    EXPECT_FALSE(without_thin_faces(clean, 1e-5));
    Buffer<Vec3> points(clean.positions().begin(), clean.positions().end());
    points.emplace_back(clean.corner(0) + 0.3 * clean.edge(0) - 1e-7 * clean.edge(2));
    Buffer<Face> faces(clean.faces().begin() + 1, clean.faces().end());
    for (const int h : {0, 1, 2}) faces.push_back({clean.tail(h), clean.head(h), clean.vertex_count()});
    const TriangleMesh mesh = with_features({std::move(points), std::move(faces)}, features_of(clean));

    const TriangleMesh thinned = without_thin_faces(mesh, 1e-5).value().mesh;
    EXPECT_EQ(component_topologies(thinned), component_topologies(clean));
    EXPECT_NEAR(crease_length(thinned), crease_length(clean), 1e-6);
    for (int f = 0; f < thinned.face_count(); ++f) EXPECT_GT(thinned.area(f), 1e-3);
  }
}

TEST(MainLines, AreOneOfTwoThatLieCloserThanHalfACell) {
  const TriangleMesh slab = tag_creases(shapes::thickened(shapes::plate(10), 0.02));
  EXPECT_NEAR(crease_length(main_lines(slab, 0.1).mesh), 4, 0.5);
  EXPECT_GT(main_lines(slab, 0.1).crowded_length, 3.5);
  EXPECT_GE(crease_length(main_lines(slab, 0.03).mesh), 8 - 1e-9);
  EXPECT_EQ(main_lines(slab, 0.03).crowded_length, 0);
}

TEST(Shares, GoByAreaButAWireGetsMore) {
  const TriangleMesh balls = shapes::overlaid(shapes::sphere(3), scaled_and_moved(shapes::sphere(3), 0.5, {3, 0, 0}));
  EXPECT_NEAR(shares_of_cells(pieces_of(balls), 10'000, 0)[1], 0.2, 1e-9);
  const TriangleMesh wire = shapes::torus(80, 8, 0.002);
  const TriangleMesh both = shapes::overlaid(shapes::sphere(3), wire);
  EXPECT_GT(shares_of_cells(pieces_of(both), 10'000, 0)[1], 5 * total_area(wire) / total_area(both));
}

TEST(Crossings, CountOnlyWhereTheInputHasNone) {
  const TriangleMesh outer = shapes::sphere(2);
  const auto beside = [&](double shift) {
    return shapes::overlaid(outer, scaled_and_moved(shapes::blob(2), 0.5, {shift, 0.1, 0.2}));
  };
  QuadrangulationReport report;
  const QuadMesh quads = quads_of_faces(beside(1), report);
  EXPECT_EQ(crossing_quads(quads, beside(1)), 0);
  EXPECT_GT(crossing_quads(quads, beside(3)), 20);
  EXPECT_FALSE(certify(measure(quads, beside(3))).holds());
}

TEST(Crossings, BetweenCloseSheetsAreUndoneByLittleMoves) {
  const auto walls = [](const TriangleMesh& outer, const TriangleMesh& inner) {
    return shapes::overlaid(outer, scaled_and_moved(inner, 0.995));
  };
  const TriangleMesh input = walls(shapes::sphere(4), shapes::sphere(4));
  QuadrangulationReport report;
  const QuadMesh quads = quads_of_faces(walls(shapes::sphere(2), shapes::globe(20, 10)), report);
  ASSERT_GT(crossing_quads(quads, input), 100);
  const SeparatedQuads separated = separate_quads(quads, NearestPoint(input));
  EXPECT_TRUE(certify(measure(separated.quads, input)).holds());
  EXPECT_LT(distance_to_input(separated.quads, input), 2 * distance_to_input(quads, input));
}

TEST(LastRungs, GiveCertifiedQuadsForAnySurface) {
  for (const TriangleMesh& mesh : awkward_shapes()) {
    const PieceQuads own = quads_of_own_faces(mesh, {QuadOptions(), 1, 1});
    EXPECT_TRUE(own.map.certificate().holds());
    EXPECT_TRUE(certify(measure(own, mesh)).holds());
    EXPECT_NEAR(map_area(own.map.uv), 3 * mesh.face_count(), 1e-9);
    EXPECT_LT(distance_to_input(own, mesh), 1e-12);

    QuadrangulationReport report;
    EXPECT_TRUE(certify(measure(quads_of_paired_faces(InputSurface(mesh, false), 300, report), mesh)).holds());
  }
}

TEST(LastRungs, GiveAValidMapForAnySurface) {
  for (const TriangleMesh& mesh : awkward_shapes()) {
    for (const int n : {4, 6}) {
      const SurfaceField field = steps::plain({mesh, {n, {}, {}}}, {});
      EXPECT_TRUE(steps::parameterization(field, steps::MapUse::step, {}).certificate().holds())
          << mesh.face_count() << " " << n;
    }
  }
}

TEST(LastRungs, LeaveTheMapOfAComponentThatHasOne) {
  const TriangleMesh ball = shapes::sphere(2);
  const TriangleMesh both = shapes::overlaid(ball, scaled_and_moved(ball, 1, {3, 0, 0}));
  DirectionalField field = remove_curl(both, smoothest_rosy(both));
  Buffer<Vec3> vectors(field.vectors.begin(), field.vectors.end());
  std::fill(vectors.end() - 4, vectors.end(), Vec3::Zero());
  field.vectors = std::move(vectors);
  const std::vector<Singularity> cones = plain_field(both, field).singularities;
  EXPECT_EQ(std::ranges::count_if(cones, [&](const Singularity& cone) { return cone.vertex < ball.vertex_count(); }),
            8);
  EXPECT_GT(cones.size(), 30U);
}

TEST(Folds, EndWhereTheirFacesAreKeptFlat) {
  shapes::Random random(2);
  const TriangleMesh cage = shapes::scrambled(shapes::sphere(2), 1.5, random);
  const auto folds = [](const TriangleMesh& mesh) {
    return folded_faces(subdivide(mesh, {.levels = 2}), mesh.positions()).size();
  };
  ASSERT_GT(folds(cage), 0U);
  EXPECT_EQ(folds(flattened_at_folds(cage, 2)), 0U);
  EXPECT_FALSE(flattened_at_folds(shapes::sphere(2), 2).has_features());
}

TEST(HardConstraints, StayHardIfTheyAgree) {
  const TriangleMesh plate = shapes::plate(20);
  RosyOptions options;
  for (int f = 0; f < plate.face_count(); ++f) options.constraints.push_back({f, {1, 0.2, 0}});
  EXPECT_EQ(hard_count(agreeing_constraints(plate, options)), plate.face_count());

  for (int f = 0; f < plate.face_count(); f += 7) options.constraints[f].direction = {1, f % 2 == 0 ? 1.1 : -0.5, 0};
  const std::vector<Constraint> kept = agreeing_constraints(plate, options);
  for (int f = 0; f < plate.face_count(); ++f) EXPECT_EQ(kept[f].weight.has_value(), f % 7 == 0) << f;
}

}  // namespace
}  // namespace subfield
