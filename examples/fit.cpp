#include <iostream>

#include <subfield/subfield.h>

int main(int argc, char** argv) try {
  using namespace subfield;
  if (argc != 3) throw Error("usage: fit MESH OUT.obj");

  const TriangleMesh part = tag_feature_lines(read_mesh(argv[1]));
  const TriangleMesh cage = fit_cage(part, faithful_cage).mesh;
  const DirectionalField rosy = smoothest_rosy(cage, {.align_automatically = true});
  const DirectionalField integrable = remove_curl(cage, rosy, low_distortion);
  const auto [fine, field] = subdivide(cage, integrable, {.levels = 3});
  const CornerUVs uv = integrate(fine, field);

  write_mesh(argv[2], fine, uv);
  std::cout << folded_faces(fine, cage.positions()).size() << " folded faces, " << distance_to_input(fine, part)
            << " of the diagonal from the input, median distortion " << median_distortion(fine, uv) << '\n';
  return measure(fine, comb(fine, field), uv).valid() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
