#include "records.h"

#include <fmt/format.h>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/content.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/explicit_operators.h"
#include "subfield/formats/results/provenance.h"
#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quads/quad_patches.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/stages/support/results.h"

namespace subfield::python {
namespace {

/// Throws InputError unless it has this shape.
template <class T>
SharedArray<T> numbers_of(const Dataset& dataset, const std::string& name, Dataset::Type type, const Shape& shape) {
  Record holder;
  holder.datasets[name] = dataset;
  return holder.require(name, type, shape).as<T>();
}

constexpr auto reals = Dataset::Type::float64;
constexpr auto integers = Dataset::Type::int32;

DirectionalField matched_field(const TriangleMesh& mesh, const Dataset& vectors, const TextOrArray& matching) {
  const auto raw = numbers_of<Vec3>(vectors, "vectors", reals, {mesh.faces().size(), Record::any, 3});
  const int n = static_cast<int>(std::min<std::size_t>(vectors.shape[1], INT32_MAX));
  require_degree(n);
  if (const auto* rule = std::get_if<std::string>(&matching)) {
    if (*rule == "principal") return principal_matching(mesh, n, raw);
    if (*rule == "curl") return curl_matching(mesh, n, raw);
    throw InputError(R"(matching must be "principal", "curl" or an array)");
  }
  const auto given = numbers_of<int>(std::get<Dataset>(matching), "matching", integers, {mesh.faces().size(), 3});
  return given_matching(mesh, n, raw, {given.begin(), given.end()});
}

Dataset list_of(std::vector<double> values) {
  const Shape shape{values.size()};
  return Dataset::of<double, double>(std::move(values), shape, "");
}

/// The record that `work(context)` makes of this input, with its messages.
template <class Work>
Record as_a_stage(const Record& input, const Work& work) {
  StageContext context;
  context.inputs = {input};
  Record record = work(context);
  put_messages(record, context.notes, context.warnings);
  return record;
}

}  // namespace

Record mesh_of(const Record& result) {
  Record record;
  for (const Part part : {Part::mesh, Part::source, Part::input}) record.copy(result, path_of(part));
  copy_attributes(result, record);
  return record;
}

Record mesh_record(const Dataset& vertices, const Dataset& faces, const BuildOptions& options) {
  const auto points = numbers_of<Vec3>(vertices, "vertices", reals, {Record::any, 3});
  const auto corners = numbers_of<int>(faces, "faces", integers, {Record::any, 3});
  if (faces.shape[0] > max_faces) throw InputError(fmt::format("the mesh has more than {} faces", max_faces));
  PolygonSoup soup{.vertices = {points.begin(), points.end()}, .corners = {corners.begin(), corners.end()}};
  for (int end = 3; end <= std::ssize(corners); end += 3) soup.first.push_back(end);
  auto [record, notes] = import_soup(std::move(soup), options);
  put_mesh_size(record, get_mesh(record));
  put_messages(record, notes, {});
  return record;
}

Record with_creases(const Record& mesh, const Dataset& creases, const Dataset& corners) {
  const auto edges = numbers_of<VertexPair>(creases, "creases", integers, {Record::any, 2});
  const auto vertices = numbers_of<int>(corners, "corners", integers, {Record::any});
  const TriangleMesh tagged =
      with_features(get_mesh(mesh), {{edges.begin(), edges.end()}, {vertices.begin(), vertices.end()}});
  Record record = mesh_of(mesh);
  put_mesh(record, tagged);
  put_mesh_size(record, tagged);
  return record;
}

Record with_field(const Record& mesh, const Dataset& vectors, const TextOrArray& matching) {
  const Surface surface = get_surface(mesh);
  const DirectionalField field = matched_field(surface.mesh, vectors, matching);
  return as_a_stage(mesh, [&](StageContext& context) {
    return record_of_new_field(context, steps::given_field(surface, field, context.observer()));
  });
}

Record with_map(const Record& input, const Dataset& uv) {
  const TriangleMesh mesh = get_mesh(input);
  Record bare = mesh_of(input);
  put_uvs(bare, numbers_of<Complex>(uv, "uv", reals, {mesh.faces().size(), 3, 2}));
  const CornerUVs checked = get_uvs(bare, mesh);
  if (!has(input, Part::field)) return bare;
  return as_a_stage(input, [&](StageContext& context) {
    SurfaceField combed = get_surface_field(input);
    if (!combed.seams) combed.field = comb(combed.mesh, combed.field);
    const SeamlessMap map = steps::measured_map(combed, checked, steps::MapUse::result, context.observer());
    steps::warn_of_flaws(map, context.observer());
    return record_of(context, map);
  });
}

Record with_quads(const Record& mesh, const Dataset& points, const Dataset& faces) {
  const QuadMesh quads{numbers_of<Vec3>(points, "points", reals, {Record::any, 3}),
                       numbers_of<Quad>(faces, "quads", integers, {Record::any, 4})};
  if (quads.faces.empty()) throw InputError("there are no quads");
  require_well_formed(quads);
  const Surface surface = get_surface(mesh);
  return as_a_stage(mesh, [&](StageContext& context) {
    Record record;
    put_mesh(record, surface.mesh);
    put_surface_quads(record, steps::measured_quads(quads, surface.imported(), context.observer()));
    return record;
  });
}

Record with_features_of(const Record& field, const Record& mesh) {
  Record record = field;
  put_mesh(record, with_features(get_mesh(field), get_features(mesh)));
  return record;
}

Record field_of(const Record& map) {
  return as_a_stage(map, [&](StageContext& context) { return record_of_new_field(context, get_surface_field(map)); });
}

Words explicit_operator_names(const Record& result) {
  Words names;
  for (const OperatorRecipe& recipe : explicit_operators(result)) names.push_back(recipe.name);
  return names;
}

Record explicit_operator(const Record& result, const std::string& name) {
  Record record;
  for (const OperatorRecipe& recipe : explicit_operators(result)) {
    if (recipe.name == name) put_operator(record, recipe);
  }
  return record;
}

Dataset distortions_of(const Record& map) {
  const TriangleMesh mesh = get_mesh(map);
  return list_of(face_distortions(mesh, get_uvs(map, mesh)));
}

Dataset patches_in(const Record& quads) {
  const std::vector<int> patches = patches_of(get_quads(quads)).of_quad;
  return Dataset::of<int, int>(patches, {patches.size()}, "");
}

Dataset jacobians_of(const Record& quads) { return list_of(scaled_jacobians(get_quads(quads))); }

}  // namespace subfield::python
