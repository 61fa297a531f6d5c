#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/field/field_file.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/pipeline/stage.h"
#include "subfield/stages/support/cage_advice.h"
#include "subfield/stages/support/results.h"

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
          .align_automatically = aligns("auto")};
}

/// The input's mesh, with the faces split that leave the field no room between two creases. `record` holds the input's
/// mesh, and is brought up to date.
TriangleMesh mesh_with_room(StageContext& context, const RosyOptions& options, Record& record) {
  const TriangleMesh input = get_mesh(context.inputs[0]);
  TriangleMesh mesh = split_crowded_faces(input, options);
  if (mesh.face_count() == input.face_count()) return mesh;

  SourceMap source = get_source(context.inputs[0], input);
  for (int centre = input.vertex_count(); centre < mesh.vertex_count(); ++centre) {
    const int parent = face_of(mesh.outgoing(centre));
    const int source_face = source.faces[parent];
    source.vertices.push_back(source.vertices[input.tail(3 * parent)]);
    source.faces.insert(source.faces.end(), 2, source_face);
  }
  store_mesh(record, mesh);
  put_source(record, source);
  context.notes.push_back(fmt::format("{} faces were split in three, as their creases left the field no room",
                                      mesh.vertex_count() - input.vertex_count()));
  return mesh;
}

std::string describe_alignment(const TriangleMesh& mesh, const RosyOptions& options) {
  const std::vector<bool> aligned = aligned_edges(mesh, options);
  int creases = 0;
  int boundary_edges = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (aligned[h] && mesh.owns_edge(h)) ++(mesh.twin(h) < 0 ? boundary_edges : creases);
  }
  if (creases + boundary_edges == 0) return "chose the smoothest field, which follows no edge";
  return fmt::format("chose to follow {} creases and {} boundary edges", creases, boundary_edges);
}

Record run_nrosy(StageContext& context) {
  const Parameters& parameters = context.parameters;
  RosyOptions options = options_without_files(parameters);
  Record record = on_mesh_of(context.inputs[0]);
  const TriangleMesh mesh = mesh_with_room(context, options, record);
  advise_on_cage(context, mesh);
  if (options.align_automatically) context.notes.push_back(describe_alignment(mesh, options));
  const SourceMap source = get_source(record, mesh);
  std::string steering;
  if (const auto file = parameters.file("constraints")) {
    options.constraints = read_constraints(*file, mesh, source);
    steering = file->string();
  }
  if (const auto file = parameters.file("singularities")) {
    options.singularities = read_singularities(*file, options.n, source);
    steering += (steering.empty() ? "" : " and ") + file->string();
  }
  const DirectionalField field = within(steering, [&] { return smoothest_rosy(mesh, options); });
  store_field(record, mesh, field);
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
            .help =
                "What the field follows; `features` are the creases, if there are any; `auto` is the choice of `--fit`",
            .fallback = Words(),
            .choices = {"curvature", "boundary", "features", "auto"}},
           Parameter::real("feature_angle", 40, 0, 180,
                           "Degrees by which the normal turns across a feature edge, at least"),
           {.name = "constraints", .type = Type::file, .help = "Rows `face x y z [weight]`; hard without a weight"},
           {.name = "singularities",
            .type = Type::file,
            .help = "Rows `vertex numerator`, or a .sings file: the field has these and no others"}},
      .headline = {"singularities", "curl_max"},
      .run = run_nrosy,
      .load = [](const Parameters& parameters, Load input) {
        return Load{input.elements, 1.0 * parameters.integer("n"), 1500 * input.elements};
      }};
}

}  // namespace subfield
