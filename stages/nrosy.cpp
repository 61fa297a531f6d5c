#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/decimation_record.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/fields/crowded_faces.h"
#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/stages/support/cage_advice.h"
#include "subfield/stages/support/cell_sizes.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"

namespace subfield {
namespace {

RosyOptions options_without_files(const Parameters& parameters) {
  const auto aligns = [&](const char* kind) {
    return std::count(parameters.list("align").begin(), parameters.list("align").end(), kind) > 0;
  };
  return {.n = parameters.integer("n"),
          .align_curvature = aligns("curvature"),
          .align_boundary = aligns("boundary"),
          .align_features = aligns("features"),
          .feature_angle = parameters.real("feature_angle"),
          .align_automatically = aligns("auto"),
          .align_for_quads = aligns("quads"),
          .smoothing = parameters.real("smoothing")};
}

/// The input's mesh, with the faces split that leave the field no room between two creases. `record` holds the input's
/// mesh, and is brought up to date.
TriangleMesh mesh_with_room(StageContext& context, const RosyOptions& options, Record& record) {
  TriangleMesh input = get_mesh(context.inputs[0]);
  if (is_decimated(record)) return input;  // Its collapses could not be undone on other faces.
  const SplitMesh split = with_room_for_field(input, options);
  const int added = split.mesh.vertex_count() - input.vertex_count();
  if (added == 0) return input;
  store_split_mesh(record, input, split.mesh, split.parents);
  drop_attributes(context, record);
  context.notes.push_back(
      options.align_for_quads
          ? fmt::format("{} vertices were added, to give the field room between sharp lines", added)
          : fmt::format("{} faces were split in three, as their creases left the field no room", added));
  return split.mesh;
}

std::string describe_alignment(const TriangleMesh& mesh, const RosyOptions& options) {
  const std::vector<bool> aligned = aligned_edges(mesh, options);
  int creases = 0;
  int boundary_edges = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (aligned[h] && mesh.owns_edge(h)) ++(mesh.twin(h) < 0 ? boundary_edges : creases);
  }
  if (creases + boundary_edges == 0)
    return options.align_for_quads ? "chose to follow the curvature"
                                   : "chose the smoothest field, which follows no edge";
  return fmt::format("chose to follow {}{} creases and {} boundary edges",
                     options.align_for_quads ? "the curvature, " : "", creases, boundary_edges);
}

Record run_nrosy(StageContext& context) {
  const Parameters& parameters = context.parameters;
  RosyOptions options = options_without_files(parameters);
  Record record = on_mesh_of(context.inputs[0]);
  const TriangleMesh mesh = mesh_with_room(context, options, record);
  advise_on_cage(context, mesh);
  if (options.align_automatically || options.align_for_quads)
    context.notes.push_back(describe_alignment(mesh, options));
  const SourceMap source = get_source(record, mesh);
  if (parameters.has("size")) options.size = cell_sizes(parameters, mesh, source);
  if (parameters.has("cells") && options.smoothing == 0) {
    options.smoothing = smoothing_for_cells(mesh, parameters.integer("cells"));
    context.notes.push_back(fmt::format("chose a smoothing of {:.2g} of the diagonal", options.smoothing));
  }
  std::string steering;
  if (parameters.has("constraints")) {
    options.constraints = stage_constraints(context, record, mesh, options.n);
    steering = name_of_file(parameters, "constraints");
  }
  if (parameters.has("singularities")) {
    options.singularities = stage_singularities(parameters, options.n, source);
    steering += (steering.empty() ? "" : " and ") + name_of_file(parameters, "singularities");
  }
  const DirectionalField field = within(steering, [&] { return smoothest_rosy(mesh, options); });
  store_field(record, mesh, field);
  if (options.smoothing > 0 || options.align_for_quads || !options.size.empty())
    put_cell_sizes(record, options.size.empty() ? std::vector(mesh.vertex_count(), 1.0) : options.size);
  if (!context.stored) return record;
  store_curl_operator(record, mesh, field);
  put_matrix(record, "/operators/connection_laplacian", connection_laplacian(mesh, options.n),
             "Dirichlet energy of the N-th power of the field, 2F x 2F: real and imaginary parts, in frames along each "
             "face's halfedge 0");
  return record;
}

}  // namespace

StageType nrosy_stage() {
  using Type = Parameter::Type;
  return {
      .name = "nrosy",
      .summary = "Designs the smoothest N-RoSy field, freely or steered",
      .inputs = {"mesh"},
      .provides = {"mesh", "field"},
      .parameters =
          {Parameter::integer("n", 4, 1, max_degree, "Vectors per face"),
           {.name = "align",
            .type = Type::list,
            .help = "What the field follows; `features` are the creases, if there are any; `auto` is the choice of "
                    "`--fit`, and `quads` that of the command `quads`",
            .fallback = Words(),
            .choices = {"curvature", "boundary", "features", "auto", "quads"}},
           Parameter::real("feature_angle", 40, 0, 180,
                           "Degrees by which the normal turns across a feature edge, at least"),
           {.name = "constraints", .type = Type::file, .help = constraints_help},
           {.name = "singularities",
            .type = Type::file,
            .help = "Rows `vertex numerator`, or a .sings file: the field has these and no others"},
           Parameter::real(
               "smoothing", 0, 0, 10,
               "A length over the diagonal: closer singularities cancel, and curvature is measured at this scale"),
           {.name = "cells",
            .type = Type::integer,
            .help = "If `smoothing` is 0, choose it for a map of this many cells",
            .least = 1,
            .most = max_cells},
           function_parameter(
               "size", "The relative size of a cell: an expression in x, y, z and r, or a file with a value per vertex",
               false)},
      .headline = {"singularities", "curl_max"},
      .run = run_nrosy,
      .load = [](const Parameters& parameters, Load input) {
        return field_load(input, parameters.integer("n"), 1000);
      }};
}

}  // namespace subfield
