#include "subfield/formats/dressing/group_report.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/parts.h"

namespace subfield {

void report_groups(Record& record, const QuadResult& quads, const FaceLabels& names, const Observer& observer) {
  if (quads.groups.empty()) return;
  const auto name_of_group = [&](int group) { return group < 0 ? "the faces of no group" : names.name(group); };
  std::map<int, std::vector<std::string>> guests;
  std::vector<std::string> rows;
  for (const auto& [group, host] : quads.merged_groups) {
    guests[host].push_back(name_of_group(group));
    rows.push_back(names.name(group) + "\t" + names.name(host));
  }
  std::vector<std::string> merges;
  merges.reserve(guests.size());
  for (const auto& [host, merged] : guests)
    merges.push_back(fmt::format("{} into {}", fmt::join(merged, ", "), name_of_group(host)));
  if (!merges.empty()) {
    record.attributes[path_of(Part::quads)]["merged_groups"] = fmt::format("{}", fmt::join(rows, "\n"));
    observer.warn(fmt::format("groups that are far narrower than a quad were merged: {}", fmt::join(merges, "; ")));
  }

  double worst = 0;
  std::vector<std::string> misses;
  for (const auto& [group, error] : quads.group_area_errors) {
    worst = std::max(worst, std::abs(error));
    if (std::abs(error) > good_quads.group_area)
      misses.push_back(fmt::format("{} ({:+.1f}%)", name_of_group(group), 100 * error));
  }
  record.set_metric("group_area_error", worst,
                    "Greatest share by which a group's quads miss its area; a host may also have that of its slivers");
  if (!misses.empty())
    observer.warn(fmt::format("groups miss their areas by over 1%, as quads of this size cannot follow them: {}",
                              fmt::join(misses, ", ")));
}

}  // namespace subfield
