#include <benchmark/benchmark.h>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/subfield.h"
#include "support/shapes.h"

// The argument is the size of a spectral basis, or 0 for SHM.
// Each run makes its basis, and counts its error against the full one.
namespace subfield {
namespace {

BasisOptions basis_of(const benchmark::State& state) {
  return {state.range(0) == 0 ? BasisOptions::Kind::shm : BasisOptions::Kind::spectral,
          static_cast<int>(state.range(0))};
}

/// Only SHM needs S_V.
SubdivisionSurface surface_for(const TriangleMesh& cage, int levels, const BasisOptions& basis) {
  return basis.kind == BasisOptions::Kind::shm ? subdivision_surface(cage, levels)
                                               : SubdivisionSurface{cage, subdivide(cage, {.levels = levels}), {}};
}

const TriangleMesh& application_cage() {
  static const TriangleMesh cage = fit_cage(shapes::blob(5), {.faces = 866}).mesh;  // 435 vertices, as in the paper.
  return cage;
}

double bump_distance(const BasisOptions& basis) {
  const SubdivisionSurface surface = surface_for(application_cage(), 3, basis);
  const auto bump = [&](const Vec3& centre) {
    return shapes::sampled_function(
        surface.fine, [&](const Vec3& p) { return std::exp(-10 * (p.normalized() - centre).squaredNorm()); });
  };
  return earth_movers_distance(surface, bump(Vec3::UnitX()), bump(Vec3(-0.6, 0.8, 0)), {basis}).distance;
}

void emd(benchmark::State& state) {
  static const double truth = bump_distance({BasisOptions::Kind::full});
  while (state.KeepRunning()) state.counters["error"] = std::abs(bump_distance(basis_of(state)) / truth - 1);
}

/// The function at the end, times the root of the vertices' areas.
Eigen::VectorXd advected(const BasisOptions& basis) {
  constexpr int levels = 5;
  const SubdivisionSurface surface = surface_for(application_cage(), levels, basis);
  const DirectionalField field = shapes::sampled_field(surface.fine, [](const Vec3& p) { return Vec3(-p.x(), 0, 0); });
  // The paper's: a wave that fades outside the middle third.
  const Eigen::AlignedBox3d box = bounding_box(surface.fine.positions());
  const Eigen::VectorXd initial = shapes::sampled_function(surface.fine, [&](const Vec3& p) {
    return std::sin(0.8 * pi * p.x()) *
           std::exp(-5 * std::max(0.0, std::abs(p.x() - box.center().x()) - box.sizes().x() / 6));
  });
  return advect(surface, field, initial, {0.5, 16, basis})
      .row(16)
      .transpose()
      .cwiseProduct(vertex_areas(surface.fine).cwiseSqrt());
}

void advection(benchmark::State& state) {
  static const Eigen::VectorXd truth = advected({BasisOptions::Kind::full});
  while (state.KeepRunning()) state.counters["error"] = (advected(basis_of(state)) - truth).norm() / truth.norm();
}

BENCHMARK(emd)->Arg(0)->Arg(100)->Arg(200)->Arg(300)->Arg(400)->Arg(500)->Iterations(1)->UseRealTime();
BENCHMARK(advection)->Arg(0)->Arg(50)->Arg(100)->Arg(200)->Iterations(1)->UseRealTime();

}  // namespace
}  // namespace subfield
