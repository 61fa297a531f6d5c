#include <benchmark/benchmark.h>
#include <unistd.h>

#include "peers.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/subfield.h"
#include "support/shapes.h"

namespace subfield {
namespace {

/// A file of 1.3 million faces, for as long as one benchmark runs.
struct LargeObj {
  LargeObj() { write_mesh(path, subdivide(shapes::blob(3), {.levels = 5})); }
  LargeObj(const LargeObj&) = delete;
  LargeObj& operator=(const LargeObj&) = delete;
  ~LargeObj() { unlink(path.c_str()); }

  const Path path = std::filesystem::temp_directory_path() / ("subfield-bench-" + std::to_string(getpid()) + ".obj");
};

void read_obj(benchmark::State& state, std::size_t (*read)(const std::string&)) {
  const LargeObj file;
  while (state.KeepRunning()) benchmark::DoNotOptimize(read(file.path));
}

std::size_t our_soup(const std::string& path) {
  SideFiles side_files(path);
  return parse_obj(path, read_file(path), side_files).soup.corners.size();
}
std::size_t our_mesh(const std::string& path) { return read_mesh(path).faces().size(); }

void write_textured_obj(benchmark::State& state) {
  const TriangleMesh cage = shapes::blob(3);
  const SubdividedField fine = subdivide(cage, remove_curl(cage, smoothest_rosy(cage)), {.levels = 5});
  const CornerUVs uv = integrate(fine.mesh, fine.field);
  const LargeObj file;
  while (state.KeepRunning()) {
    state.PauseTiming();
    unlink(file.path.c_str());
    state.ResumeTiming();
    const Exported exported = write_mesh(file.path, fine.mesh, uv);
    state.counters["bytes"] = static_cast<double>(file_size(file.path));
    for (std::size_t i = 1; i < exported.files.size(); ++i) unlink(exported.files[i].c_str());
  }
}

BENCHMARK_CAPTURE(read_obj, our_soup, our_soup)->UseRealTime();
BENCHMARK_CAPTURE(read_obj, our_mesh, our_mesh)->UseRealTime();
BENCHMARK_CAPTURE(read_obj, cgal_soup, peers::cgal_parse_obj)->UseRealTime();
BENCHMARK_CAPTURE(read_obj, cgal_mesh, peers::cgal_read_obj)->UseRealTime();
BENCHMARK(write_textured_obj)->UseRealTime();

}  // namespace
}  // namespace subfield
