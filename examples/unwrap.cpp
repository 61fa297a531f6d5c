#include <iostream>

#include <subfield/subfield.h>

namespace {

using namespace subfield;

/// The steps of `unwrap`, for a field that is designed by hand.
MapQuality unwrap_along_curvature(const TriangleMesh& scan) {
  const Decimation coarse = decimate(scan, {.faces = 500});
  const DirectionalField rosy = smoothest_rosy(coarse.mesh, {.align_curvature = true});
  const ProlongedField fine = prolong(scan, coarse, coarse.mesh, remove_curl(coarse.mesh, rosy));
  const CornerUVs uv = integrate(fine.mesh, fine.field, {.seams = fine.seams});
  return measure(fine.mesh, fine.field, uv);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw Error("usage: unwrap MESH OUT.obj");

  const auto [mesh, field, uv] = unwrap(tag_feature_lines(read_mesh(argv[1])));
  write_mesh(argv[2], mesh, uv);
  const MapQuality quality = measure(mesh, field, uv);

  const MapQuality by_steps = unwrap_along_curvature(mesh);
  std::cout << "mean distortion " << quality.distortion_mean << " in one call, and " << by_steps.distortion_mean
            << " along the curvature\n";
  return quality.valid() && by_steps.valid() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
