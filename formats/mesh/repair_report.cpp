#include "subfield/formats/mesh/repair_report.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace subfield {
namespace {

struct RepairKind {
  int count;
  const char* metric;
  const char* told;
  std::string_view hint = {};
};

/// In two digits, and a little more, so that it does not depend on rounding whether the gap closes.
std::string weld_for(double width) {
  const double unit = std::pow(10.0, std::floor(std::log10(width)) - 1);
  return fmt::format("{:.2g}", std::ceil(1.02 * width / unit) * unit);
}

/// `widths` are ascending. Where most are far narrower than the widest, that one may well be a real slit.
std::string describe_near_misses(const std::vector<double>& widths) {
  constexpr double same_cause = 10;
  std::string all = fmt::format("{} open edges nearly meet others; --weld {} would close them", widths.size(),
                                weld_for(widths.back()));
  const auto narrow = std::upper_bound(widths.begin(), widths.end(), same_cause * widths[widths.size() / 2]);
  if (narrow == widths.end()) return all;
  return fmt::format("{}, and --weld {} the {} nearest", all, weld_for(narrow[-1]), narrow - widths.begin());
}

}  // namespace

bool report_repairs(const BuiltMesh& repaired, Imported& imported) {
  const RepairCounts& counts = repaired.repairs;
  const std::string widest = fmt::format(" (gaps up to {:.2g})", counts.weld);
  const std::array<RepairKind, 9> kinds{
      {{counts.stitched_vertices, "stitched_vertices", "coinciding border vertices stitched"},
       {counts.welded_vertices, "welded_vertices", "border vertices welded across gaps", widest},
       {counts.t_junctions, "t_junctions", "T-junctions closed"},
       {counts.duplicate_faces, "duplicate_faces", "duplicate faces dropped"},
       {counts.reoriented_faces, "reoriented_faces", "faces flipped to agree with their neighbours' orientation"},
       {counts.nonmanifold_edges, "nonmanifold_edges", "non-manifold edges split"},
       {counts.split_vertices, "split_vertices", "vertices split where the surface was non-manifold or one-sided"},
       {counts.degenerate_faces, "degenerate_faces", "degenerate (zero-area) faces removed"},
       {counts.unused_vertices, "unused_vertices", "unused vertices dropped"}}};
  Record& record = imported.record;
  // No note: they are kept beside their triangles, and whatever uses only those says so.
  record.set_count("triangulated_polygons", counts.triangulated_polygons, "Repair: polygons triangulated");
  record.set_count("joined_vertices", counts.joined_vertices,
                   "Copies of vertices that the file had only for their attributes");
  if (counts.joined_vertices > 0)
    imported.notes.push_back(
        fmt::format("joined {} vertices that were split only for their attributes", counts.joined_vertices));
  for (const RepairKind& kind : kinds) {
    record.set_count(kind.metric, kind.count, fmt::format("Repair: {}", kind.told));
    if (kind.count > 0) imported.notes.push_back(fmt::format("repaired: {}: {}{}", kind.told, kind.count, kind.hint));
  }
  record.set_metric("weld", counts.weld,
                    "The widest gap between open borders that was allowed to close; 0 if there was no border");
  record.set_count("near_misses", std::ssize(counts.near_misses), "Open edges that nearly meet others");
  if (!counts.near_misses.empty())
    imported.notes.push_back(describe_near_misses(counts.near_misses) + "; --clean closes narrow gaps by itself");
  return std::ranges::any_of(kinds, [](const RepairKind& kind) { return kind.count > 0; });
}

}  // namespace subfield
