#include "subfield/stages/support/results.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/parts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record with_attributes(StageContext& context, const Surface& surface) {
  Record record;
  if (surface.has_given_faces) {
    copy_attributes(context.inputs[0], record);
  } else {
    Record before = context.inputs[0];
    if (surface.catmull_clark_levels > 0) before.erase(path_of(Part::polygons));  // Its quads are what became of them.
    warn_of_lost_attributes(context, before);
    put_mesh_size(record, surface.mesh);
  }
  return record;
}

}  // namespace

Record record_of(StageContext& context, const Surface& surface) {
  Record record = with_attributes(context, surface);
  put_surface(record, surface);
  return record;
}

Record record_of(StageContext& context, const SurfaceField& field) {
  Record record = with_attributes(context, field);
  put_surface_field(record, field);
  return record;
}

Record record_of(StageContext& context, const SeamlessMap& map) {
  Record record = with_attributes(context, map);
  put_map(record, map);
  if (stores_operators(context)) put_map_operator(record, map.mesh);
  return record;
}

Record record_of(StageContext& context, const QuadResult& quads) {
  warn_of_lost_attributes(context, context.inputs[0]);
  Record record;
  put_quad_result(record, quads);
  return record;
}

Record record_of_new_field(StageContext& context, const SurfaceField& field) {
  Record record = record_of(context, field);
  put_field_figures(record, field);
  return record;
}

void warn_of_lost_attributes(StageContext& context, const Record& before) {
  if (has(before, Part::polygons)) context.notes.emplace_back("the file's polygons were triangulated");
  const std::vector<std::string> parts = describe_attributes(before);
  if (!parts.empty())
    context.warnings.push_back(fmt::format("the new mesh does not keep, of the file: {}", short_list(parts)));
}

Surface fine_surface(const StoredOperators& operators, const TriangleMesh& fine) {
  Surface surface(fine);
  surface.source = operators.source;
  surface.has_given_faces = false;
  return surface;
}

void require_same_mesh(const StageContext& context, const TriangleMesh& of_field, const TriangleMesh& of_operators) {
  if (std::ranges::equal(of_field.faces(), of_operators.faces()) &&
      std::ranges::equal(of_field.positions(), of_operators.positions()))
    return;
  throw InputError(fmt::format(R"(the field of "{}" and the operators of "{}" are on different meshes)",
                               context.inputs[0].text("stage"), context.inputs[1].text("stage")));
}

void advise_on_cage(StageContext& context, const Surface& surface) {
  if (surface.input || surface.mesh.levels() > 0) return;
  if (const std::string flaw = steps::flaw_as_cage(surface.mesh); !flaw.empty())
    context.notes.push_back(flaw + ", so it would gain from a cage: try a `cage` stage, or `param`");
}

}  // namespace subfield
