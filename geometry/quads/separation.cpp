#include "subfield/geometry/quads/separation.h"

#include "subfield/geometry/quads/sheet_parting.h"
#include "subfield/geometry/quads/uncrossing.h"

namespace subfield {

SeparatedQuads separate_quads(const QuadMesh& quads, const NearestPoint& input) {
  CrossedQuads crossed(quads, input);
  if (crossed.crossings().empty()) return {quads};
  part_sheets(crossed);
  shrink_crossings(crossed);
  return {{crossed.positions(), quads.faces}, crossed.moved_vertices(), crossed.crossing_quads()};
}

}  // namespace subfield
