#include <cstring>
#include <thread>

#include <benchmark/benchmark.h>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include "peers.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/kernel.h"
#include "subfield/geometry/subdivision/loop.h"
#include "subfield/subfield.h"
#include "support/shapes.h"

namespace subfield {
namespace {

constexpr int levels = 5;

/// A cage of about 2,000 faces of mixed valences, with a curl-free 4-RoSy.
const SubdividedField& coarse() {
  static const SubdividedField made = [] {
    const TriangleMesh cage = fit_cage(shapes::blob(5), {.faces = 2090}).mesh;
    return SubdividedField{cage, remove_curl(cage, smoothest_rosy(cage))};
  }();
  return made;
}

/// Times `work` with the benchmark's argument as the number of threads.
template <class Work>
void time_on_threads(benchmark::State& state, const Work& work) {
  coarse();
  limit_threads(static_cast<int>(state.range(0)));
  while (state.KeepRunning()) benchmark::DoNotOptimize(work());
  limit_threads(static_cast<int>(std::thread::hardware_concurrency()));
}

/// From the cage's vectors to the fine vectors, on meshes that are given.
void field_kernel(benchmark::State& state) {
  std::vector<TriangleMesh> meshes{coarse().mesh};
  std::vector<SharedArray<int>> matchings{coarse().field.matching};
  for (int level = 0; level < levels; ++level) {
    matchings.emplace_back(refine_matching(meshes.back(), matchings.back()));
    meshes.push_back(loop_step(meshes.back()));
  }
  time_on_threads(state, [&] {
    std::vector<Mode> modes = field_modes(meshes[0], coarse().field);
    for (int level = 0; level < levels; ++level) {
      for (Mode& mode : modes) mode = refine_mode(meshes[level], matchings[level], 4, mode);
    }
    return vectors_of_modes(meshes.back(), 4, modes).size();
  });
}

/// The kernel's output, copied to new memory as the kernel's is written to new memory.
void field_memcpy(benchmark::State& state) {
  const SharedArray<Vec3> vectors = subdivide(coarse().mesh, coarse().field, {.levels = levels}).field.vectors;
  time_on_threads(state, [&] {
    Buffer<Vec3> copy(vectors.size());
    std::memcpy(copy.data()->data(), vectors.data()->data(), vectors.size() * sizeof(Vec3));
    benchmark::ClobberMemory();
    return copy.back().x();
  });
}

/// Level by level, which is quicker than forming the product of the levels.
void field_sparse(benchmark::State& state) {
  std::vector<Topology> covers{branched_cover(coarse().mesh, coarse().field)};
  const Eigen::VectorXd start = cover_form(branched_cover(coarse().mesh, coarse().field), coarse().field);
  for (int level = 1; level < levels; ++level) covers.push_back(subdivide_cover(covers[0], coarse().mesh, level));
  time_on_threads(state, [&] {
    Eigen::VectorXd form = start;
    for (const Topology& cover : covers) form = times(subdivision_matrices(cover).halfedge_forms, form);
    return form[0];
  });
}

void mesh_and_field(benchmark::State& state) {
  time_on_threads(state, [] { return subdivide(coarse().mesh, coarse().field, {.levels = levels}).mesh.face_count(); });
}

void loop_ours(benchmark::State& state) {
  time_on_threads(state, [] { return subdivide(coarse().mesh, {.levels = levels}).face_count(); });
}

void loop_cgal(benchmark::State& state) {
  time_on_threads(state, [] { return peers::cgal_loop(coarse().mesh, levels); });
}

// NOLINTBEGIN(readability-identifier-naming): OpenSubdiv's names
struct OsdPoint {
  void Clear() { position.setZero(); }
  void AddWithWeight(const OsdPoint& other, double weight) { position += weight * other.position; }
  Vec3 position;
};
// NOLINTEND(readability-identifier-naming)

/// With faces only at the last level, which is the least that OpenSubdiv can do.
void loop_opensubdiv(benchmark::State& state) {
  namespace far = OpenSubdiv::Far;
  using Factory = far::TopologyRefinerFactory<far::TopologyDescriptor>;
  const TriangleMesh& cage = coarse().mesh;
  const std::vector<int> sizes(cage.face_count(), 3);
  far::TopologyDescriptor description;
  description.numVertices = cage.vertex_count();
  description.numFaces = cage.face_count();
  description.numVertsPerFace = sizes.data();
  description.vertIndicesPerFace = cage.faces().data()->data();
  time_on_threads(state, [&] {
    const std::unique_ptr<far::TopologyRefiner> refiner(
        Factory::Create(description, Factory::Options(OpenSubdiv::Sdc::SCHEME_LOOP)));
    refiner->RefineUniform(far::TopologyRefiner::UniformOptions(levels));
    Buffer<OsdPoint> points(cage.vertex_count());
    for (int v = 0; v < cage.vertex_count(); ++v) points[v].position = cage.position(v);
    for (int level = 1; level <= levels; ++level) {
      Buffer<OsdPoint> finer(refiner->GetLevel(level).GetNumVertices());
      far::PrimvarRefinerReal<double>(*refiner).Interpolate(level, points, finer);
      points = std::move(finer);
    }
    return points.back().position.x();
  });
}

BENCHMARK(field_kernel)->Arg(2)->UseRealTime();
BENCHMARK(field_memcpy)->Arg(1)->UseRealTime();
BENCHMARK(field_sparse)->Arg(2)->UseRealTime();
BENCHMARK(mesh_and_field)->Arg(1)->Arg(2)->UseRealTime();
BENCHMARK(loop_ours)->Arg(1)->Arg(2)->UseRealTime();
BENCHMARK(loop_cgal)->Arg(1)->UseRealTime();
BENCHMARK(loop_opensubdiv)->Arg(1)->UseRealTime();

}  // namespace
}  // namespace subfield
