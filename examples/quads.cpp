#include <iostream>

#include <subfield/subfield.h>

namespace {

using namespace subfield;

/// The steps of `make_quads`, for a cage whose field is steered by hand.
QuadMesh quads_of_cage(const TriangleMesh& cage) {
  const DirectionalField rosy = smoothest_rosy(cage, {.align_features = true, .smoothing = 0.05});
  const QuantizedField grid = quantize(cage, remove_curl(cage, rosy), {.cells = 2000});
  const auto [fine, field] = subdivide(grid.mesh, grid.field, {.levels = 2});
  const CornerUVs uv = integrate(fine, field, {.integer_grid = true});
  return quadrangulate(fine, uv, fine);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw Error("usage: quads MESH OUT.obj");

  const TriangleMesh part = tag_feature_lines(read_mesh(argv[1]));
  const QuadMesh quads = make_quads(part, {.quads = 10'000});
  write_mesh(argv[2], quads);
  const QuadQuality quality = measure(quads, part);

  const QuadQuality by_steps = measure(quads_of_cage(fit_cage(part, {.faces = 2000}).mesh), part);
  std::cout << quality.irregular_vertices << " irregular vertices in one call, and " << by_steps.irregular_vertices
            << " step by step\n";
  return quality.sound() && by_steps.sound() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
