#include "subfield/geometry/streamlines/streamlines.h"

#include "subfield/formats/content.h"
#include "subfield/formats/results/results.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_streamlines(StageContext& context) {
  const SurfaceField field = get_surface_field(context.inputs[0]);
  const Streamlines lines =
      trace_streamlines(field.mesh, field.field, {context.parameters.real("spacing"), context.progress});
  if (lines.count() == 0)
    context.warnings.emplace_back(
        "there is no streamline: the field vanishes, or the spacing is too wide for the mesh");
  Record record = record_of(context, field);
  put_streamlines(record, lines);
  record.set_count("lines", lines.count(), "Streamlines");
  record.set_count("points", std::ssize(lines.points), "Points of all streamlines");
  if (stores_operators(context)) put_streamline_operator(record, lines, field.mesh);
  return record;
}

}  // namespace

StageType streamlines_stage() {
  return {.name = "streamlines",
          .summary = "Traces evenly spaced streamlines of each of a field's vectors",
          .inputs = {"field"},
          .provides = {"mesh", "field"},
          .parameters = {Parameter::real("spacing", StreamlineOptions().spacing, StreamlineOptions::finest, 1,
                                         "Between neighbouring lines, over the diagonal")},
          .headline = {"lines", "points"},
          .run = run_streamlines,
          .cost = {250}};
}

}  // namespace subfield
