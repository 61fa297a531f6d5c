#include "subfield/geometry/unwrapping/field_choice.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/decimation_record.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"

namespace subfield {
namespace {

void check_alignment(const Value& value) {
  const auto& words = std::get<Words>(value);
  if (words.size() > 1 && std::count(words.begin(), words.end(), "auto") > 0)
    throw InputError("\"auto\" chooses what to follow, so it cannot go with more");
}

std::optional<Alignment> alignment_of(const Words& words) {
  const auto has = [&](const char* word) { return std::count(words.begin(), words.end(), word) > 0; };
  if (has("auto")) return std::nullopt;
  return Alignment{.curvature = has("curvature"), .boundary = has("boundary"), .creases = has("features")};
}

std::string describe_followed_edges(const Candidate& chosen) {
  const TriangleMesh& mesh = chosen.mesh;
  int creases = 0;
  int boundary_edges = 0;
  for (const Lock& lock : chosen.field.locks) {
    const int h = locked_halfedge(mesh, lock);
    if (h >= 0 && mesh.owns_edge(h)) ++(mesh.twin(h) < 0 ? boundary_edges : creases);
  }
  if (creases + boundary_edges == 0) return "a field that holds no edge";
  return fmt::format("to follow {} creases and {} boundary edges", creases, boundary_edges);
}

void tell_choice(StageContext& context, const UnwrapOptions& options, const Candidate& chosen) {
  context.notes.push_back(fmt::format(
      "chose {}, with {} singularities{}", describe_followed_edges(chosen), chosen.field.singularities.size(),
      options.cells
          ? fmt::format(" and a smoothing of {:.2g} of the diagonal", smoothing_for_cells(chosen.mesh, *options.cells))
          : ""));
  if (chosen.report.released_locks > 0) {
    context.warnings.push_back(
        fmt::format("{} hard constraints and aligned edges were released, as the mesh's faces leave them no room",
                    chosen.report.released_locks));
  }
  if (!chosen.report.valid)
    context.warnings.push_back(
        fmt::format("no valid map was found: {} faces stay flipped", chosen.report.flipped_faces));
}

Record run_field_choice(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const Record& input = context.inputs[0];
  const Record on_original = get_original(input);
  const TriangleMesh original = get_mesh(on_original);
  UnwrapOptions options{.n = parameters.integer("n"), .align = alignment_of(parameters.list("align"))};
  if (parameters.has("cells")) options.cells = parameters.integer("cells");
  if (parameters.has("constraints")) options.constraints = stage_constraints(context, on_original, original, options.n);
  const Decimation decimation = get_decimation(input);
  const Candidate chosen =
      within(name_of_file(parameters, "constraints"), [&] { return choose_field(original, decimation, options); });

  Record record = on_mesh_of(input);
  put_mesh(record, chosen.mesh);
  store_field(record, chosen.mesh, chosen.field);
  store_defects(record, chosen.report.flipped_faces, chosen.report.wrong_cones);
  record.set_metric("distortion_mean", chosen.distortion, "Mean distortion of the field's map on this mesh");
  record.set_count("released_constraints", chosen.report.released_locks,
                   "Hard constraints and aligned edges that were given up");
  tell_choice(context, options, chosen);
  return record;
}

}  // namespace

StageType field_choice_stage() {
  using Type = Parameter::Type;
  return {
      .name = "field_choice",
      .summary = "Tries the fields that the vertices of a `decimation` can carry, and keeps the one with the best map",
      .inputs = {"decimation"},
      .provides = {"mesh", "field"},
      .parameters = {Parameter::integer("n", 4, 3, max_degree, "Vectors per face"),
                     {.name = "align",
                      .type = Type::list,
                      .help = "What the field follows; `features` are the creases. `auto` follows creases and "
                              "clean boundaries, unless that distorts the map",
                      .fallback = Words{"auto"},
                      .choices = {"curvature", "boundary", "features", "auto"},
                      .check = check_alignment},
                     {.name = "constraints", .type = Type::file, .help = constraints_help},
                     {.name = "cells",
                      .type = Type::integer,
                      .help = "Choose it for an integer-grid map of this many cells",
                      .least = 1,
                      .most = max_cells}},
      .headline = {"singularities", "flipped_faces", "distortion_mean"},
      .run = run_field_choice,
      .load = [](const Parameters& parameters, Load input) {
        return Load{input.elements, 1.0 * parameters.integer("n"), 6000 * input.elements};
      }};
}

}  // namespace subfield
