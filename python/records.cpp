#include "records.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/content.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/formats/origin.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/stages/support/certificates.h"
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

}  // namespace

Record with_messages(Record record, const Words& notes, const Words& warnings) {
  record.set_text("notes", fmt::format("{}", fmt::join(notes, "\n")));
  record.set_text("warnings", fmt::format("{}", fmt::join(warnings, "\n")));
  return record;
}

Record mesh_record(const Dataset& vertices, const Dataset& faces, const BuildOptions& options) {
  const auto points = numbers_of<Vec3>(vertices, "vertices", reals, {Record::any, 3});
  const auto corners = numbers_of<int>(faces, "faces", integers, {Record::any, 3});
  if (faces.shape[0] > max_faces) throw InputError(fmt::format("the mesh has more than {} faces", max_faces));
  PolygonSoup soup{.vertices = {points.begin(), points.end()}, .corners = {corners.begin(), corners.end()}};
  for (int end = 3; end <= std::ssize(corners); end += 3) soup.first.push_back(end);
  auto [record, notes] = import_soup(std::move(soup), options);
  store_mesh(record, get_mesh(record));
  return with_messages(record, notes, {});
}

Record with_creases(const Record& mesh, const Dataset& creases, const Dataset& corners) {
  const auto edges = numbers_of<VertexPair>(creases, "creases", integers, {Record::any, 2});
  const auto vertices = numbers_of<int>(corners, "corners", integers, {Record::any});
  Record record = on_mesh_of(mesh);
  store_mesh(record, with_features(get_mesh(mesh), {{edges.begin(), edges.end()}, {vertices.begin(), vertices.end()}}));
  return record;
}

Record with_field(const Record& mesh, const Dataset& vectors, const TextOrArray& matching) {
  const TriangleMesh surface = get_mesh(mesh);
  const DirectionalField field = matched_field(surface, vectors, matching);
  StageContext context;
  Record record = on_mesh_of(mesh);
  store_field(record, surface, field);
  store_undefined_indices(context, record, surface, field);
  return with_messages(record, context.notes, context.warnings);
}

Record with_map(const Record& input, const Dataset& uv) {
  const TriangleMesh mesh = get_mesh(input);
  const auto corners = numbers_of<Complex>(uv, "uv", reals, {mesh.faces().size(), 3, 2});
  Record record = on_mesh_of(input);
  put_uvs(record, corners);
  get_uvs(record, mesh);  // Checks them.
  if (!input.has("/field")) return record;
  StageContext context;
  context.inputs = {input};
  record = certified_map(context, mesh, get_field(input, mesh), corners, /*usability=*/true);
  return with_messages(record, context.notes, context.warnings);
}

Record with_quads(const Record& mesh, const Dataset& points, const Dataset& faces) {
  const QuadMesh quads{numbers_of<Vec3>(points, "points", reals, {Record::any, 3}),
                       numbers_of<Quad>(faces, "quads", integers, {Record::any, 4})};
  if (quads.faces.empty()) throw InputError("there are no quads");
  require_well_formed(quads);
  const TriangleMesh surface = get_mesh(mesh);
  StageContext context;
  Record record;
  put_mesh(record, surface);
  const TriangleMesh input = get_input(mesh, surface);
  certify_quads(context, record, quads, surface, input, distance_to_input(quads, input));
  return with_messages(record, context.notes, context.warnings);
}

Record with_features_of(const Record& field, const Record& mesh) {
  Record record = field;
  put_mesh(record, with_features(get_mesh(field), get_features(mesh)));
  return record;
}

Record field_of(const Record& map) {
  Record record = on_mesh_of(map);
  const TriangleMesh mesh = get_mesh(map);
  store_field(record, mesh, get_field(map, mesh));
  for (const char* kept : {"/field", "/grid"}) record.copy(map, kept);
  return record;
}

Dataset distortions_of(const Record& map) {
  const TriangleMesh mesh = get_mesh(map);
  return list_of(face_distortions(mesh, get_uvs(map, mesh)));
}

Dataset jacobians_of(const Record& quads) { return list_of(scaled_jacobians(get_quads(quads))); }

}  // namespace subfield::python
