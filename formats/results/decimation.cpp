#include "subfield/formats/results/decimation.h"

#include <string_view>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/results/results.h"

namespace subfield {
namespace {

const std::string original_group = "/decimation/original";

}  // namespace

void put_decimated(Record& record, const steps::Decimated& decimated, const Record& original) {
  const Decimation& decimation = decimated.decimation;
  put_surface(record, decimated);
  record.datasets["/decimation/collapses"] = Dataset::of<int>(
      decimation.collapses, {decimation.collapses.size(), 4},
      "In order: the vertex removed, the one kept, and the apexes to the left and right (or -1), K x 4");
  record.datasets["/decimation/pass_ends"] = Dataset::of<int, int>(decimation.pass_ends, {decimation.pass_ends.size()},
                                                                   "Where each pass of independent collapses ends");
  Record kept;
  put_surface(kept, decimated.original);
  copy_attributes(original, kept);
  record.copy_below(kept, "", original_group);
}

steps::Decimated get_decimated(const Record& record) {
  const Surface coarse = get_surface(record);
  const auto collapses = record.require("/decimation/collapses", Dataset::Type::int32, {Record::any, 4}).as<Collapse>();
  const auto ends = record.require("/decimation/pass_ends", Dataset::Type::int32, {Record::any}).as<int>();
  const SharedArray<int>& vertices = coarse.original_vertices;
  return {coarse,
          get_surface(get_original(record)),
          {coarse.mesh, {vertices.begin(), vertices.end()}, collapses, {ends.begin(), ends.end()}}};
}

Record get_original(const Record& record) {
  Record original;
  original.copy_below(record, original_group, "");
  return original;
}

}  // namespace subfield
