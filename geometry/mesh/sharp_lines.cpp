#include "subfield/geometry/mesh/sharp_lines.h"

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The sharp halfedge that follows `h` along its line, with the faces on the same side.
int next_along_line(const Topology& mesh, int h) {
  int leaving = next(h);
  while (!mesh.is_sharp(leaving)) leaving = next(mesh.twin(leaving));
  return leaving;
}

}  // namespace

std::vector<SharpLine> sharp_lines(const Topology& mesh) {
  std::vector<SharpLine> lines;
  std::vector<bool> traced(mesh.halfedge_count(), false);
  const auto is_corner = [&](int v) { return mesh.kind(v) == VertexKind::corner; };
  const auto trace_from = [&](int first) {
    SharpLine& line = lines.emplace_back(SharpLine{.halfedges = {}, .is_loop = !is_corner(mesh.tail(first))});
    for (int h = first; !traced[h]; h = next_along_line(mesh, h)) {
      traced[h] = true;
      if (mesh.twin(h) >= 0) traced[mesh.twin(h)] = true;
      line.halfedges.push_back(h);
      if (is_corner(mesh.head(h))) break;
    }
  };

  const std::vector<int> sharp = parallel_filter(mesh.halfedge_count(), [&](int h) { return mesh.is_sharp(h); });
  for (const int h : sharp) {
    if (!traced[h] && is_corner(mesh.tail(h))) trace_from(h);
  }
  for (const int h : sharp) {
    if (!traced[h]) trace_from(h);
  }
  return lines;
}

double length_of(const TriangleMesh& mesh, const SharpLine& line) {
  double length = 0;
  for (const int h : line.halfedges) length += mesh.edge(h).norm();
  return length;
}

std::vector<int> patch_numbers(const Topology& mesh) {
  return region_numbers(mesh, std::vector<bool>(mesh.crease_flags().begin(), mesh.crease_flags().end()));
}

double crease_length(const TriangleMesh& mesh) {
  double length = 0;
  for (const auto& [a, b] : features_of(mesh).creases) length += (mesh.position(a) - mesh.position(b)).norm();
  return length;
}

}  // namespace subfield
