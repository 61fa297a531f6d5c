#include <iostream>

#include <subfield/subfield.h>

int main(int argc, char** argv) try {
  using namespace subfield;
  if (argc != 3) throw Error("usage: parameterize MESH OUT.obj");

  const TriangleMesh cage = read_mesh(argv[1]);
  const DirectionalField rosy = smoothest_rosy(cage, {.n = 4});
  const DirectionalField integrable = remove_curl(cage, rosy);
  const auto [fine, field] = subdivide(cage, integrable, {.levels = 3});
  const CornerUVs uv = integrate(fine, field);

  write_mesh(argv[2], fine, uv);
  const MapQuality quality = measure(fine, comb(fine, field), uv);
  std::cout << quality.flipped_faces << " flipped faces, mean distortion " << quality.distortion_mean << '\n';
  return quality.valid() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
