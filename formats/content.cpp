#include "subfield/formats/content.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

using Type = Dataset::Type;
constexpr std::size_t any = Record::any;

template <class T>
void put_integers(Record& record, const std::string& path, const SharedArray<T>& values, Shape shape,
                  std::string description) {
  record.datasets[path] = Dataset::of<int>(values, std::move(shape), std::move(description));
}

void put_list(Record& record, const std::string& path, const SharedArray<int>& values, std::string description) {
  put_integers(record, path, values, {values.size()}, std::move(description));
}

SharedArray<int> get_list(const Record& record, const std::string& path, std::size_t size = any) {
  return record.require(path, Type::int32, {size}).as<int>();
}

/// With every entry in [least, limit).
std::vector<int> get_indices(const Record& record, const std::string& path, std::size_t size, int least,
                             std::size_t limit) {
  const SharedArray<int> list = get_list(record, path, size);
  if (std::any_of(list.begin(), list.end(),
                  [&](int i) { return i < least || i >= static_cast<std::int64_t>(limit); })) {
    throw InputError(fmt::format("{} holds an index that is out of range", path));
  }
  return {list.begin(), list.end()};
}

bool is_transient(const Record& record, const std::string& path) {
  return record.datasets.contains(path) && record.datasets.at(path).transient;
}

void put_features(Record& record, const Features& features) {
  if (!features.creases.empty()) {
    put_integers<VertexPair>(record, "/mesh/creases", features.creases, {features.creases.size(), 2},
                             "The two vertices of each edge that subdivision keeps sharp, K x 2");
  }
  if (!features.corners.empty())
    put_list(record, "/mesh/corners", features.corners, "The vertices that keep their place under subdivision");
}

TriangleMesh get_bare_mesh(const Record& record) {
  const auto positions = record.require("/mesh/vertices", Type::float64, {any, 3}).as<Vec3>();
  const auto faces = record.require("/mesh/faces", Type::int32, {any, 3}).as<Face>();
  const int levels = record.has("/mesh/levels") ? record.require("/mesh/levels", Type::int32, {}).as<int>()[0] : 0;
  if (!is_transient(record, "/mesh/twins")) return {with_levels(TriangleMesh(positions, faces), levels), positions};
  return {Topology(faces, get_list(record, "/mesh/twins", 3 * faces.size()),
                   get_list(record, "/mesh/outgoing", positions.size()), levels),
          positions};
}

}  // namespace

void put_numbers(Record& record, const std::string& path, const SharedArray<double>& values, Shape shape,
                 std::string description) {
  record.datasets[path] = Dataset::of<double>(values, std::move(shape), std::move(description));
}

void put_vectors(Record& record, const std::string& path, const SharedArray<Vec3>& values, Shape shape,
                 std::string description) {
  record.datasets[path] = Dataset::of<double>(values, std::move(shape), std::move(description));
}

void put_vector(Record& record, const std::string& path, const Eigen::VectorXd& values, std::string description) {
  record.set_series(path, {values.begin(), values.end()}, std::move(description));
}

void put_table(Record& record, const std::string& path, const Eigen::MatrixXd& values, std::string description) {
  Buffer<double> rows(values.size());
  Eigen::Map<Eigen::MatrixXd>(rows.data(), values.cols(), values.rows()) = values.transpose();
  put_numbers(record, path, std::move(rows),
              {static_cast<std::size_t>(values.rows()), static_cast<std::size_t>(values.cols())},
              std::move(description));
}

void put_mesh(Record& record, const TriangleMesh& mesh) {
  put_vectors(record, "/mesh/vertices", mesh.positions(), {mesh.positions().size(), 3}, "Vertex positions, V x 3");
  put_integers(record, "/mesh/faces", mesh.faces(), {mesh.faces().size(), 3},
               "Vertex numbers from 0, counter-clockwise, F x 3");
  put_integers<int>(record, "/mesh/levels", std::vector{mesh.levels()}, {},
                    "Subdivisions that made this mesh: the children of face f are 4f to 4f + 3");
  for (const auto& [path, values] : {std::pair{"/mesh/twins", &mesh.twins()}, {"/mesh/outgoing", &mesh.outgoing()}}) {
    put_list(record, path, *values, "");
    record.datasets[path].transient = true;
  }
  for (const char* path : {"/mesh/creases", "/mesh/corners"}) record.datasets.erase(path);
  put_features(record, features_of(mesh));
}

Features get_features(const Record& record) {
  Features features;
  if (record.has("/mesh/creases")) {
    const auto creases = record.require("/mesh/creases", Type::int32, {any, 2}).as<VertexPair>();
    features.creases.assign(creases.begin(), creases.end());
  }
  if (record.has("/mesh/corners")) {
    const SharedArray<int> corners = get_list(record, "/mesh/corners");
    features.corners.assign(corners.begin(), corners.end());
  }
  return features;
}

TriangleMesh get_mesh(const Record& record) { return with_features(get_bare_mesh(record), get_features(record)); }

void put_field(Record& record, const DirectionalField& field) {
  const std::size_t faces = field.matching.size() / 3;
  put_vectors(record, "/field/vectors", field.vectors, {faces, static_cast<std::size_t>(field.n), 3},
              "N vectors per face, counter-clockwise, F x N x 3");
  put_integers(record, "/field/matching", field.matching, {faces, 3},
               "Across halfedge c of face f, vector k becomes the neighbour's vector (k + m) mod N");
  put_integers<Singularity>(record, "/field/singularities", field.singularities, {field.singularities.size(), 2},
                            "Vertex, and the numerator of its index over N");
  if (field.locks.empty()) return;
  std::vector<int> places;
  std::vector<Vec3> directions;
  for (const Lock& lock : field.locks) {
    places.insert(places.end(), {lock.face, static_cast<int>(lock.kind)});
    directions.push_back(lock.direction);
  }
  put_integers<int>(
      record, "/field/locks/faces", places, {field.locks.size(), 2},
      "Face with a direction to keep, and its kind: 0 a vector, 1 an edge, 2 an edge held as an isoline only, "
      "3 the outline of quads");
  put_vectors(record, "/field/locks/directions", directions, {field.locks.size(), 3},
              "The direction that one of the face's vectors follows");
}

DirectionalField get_field(const Record& record, const Topology& mesh) {
  const Dataset vectors = record.require("/field/vectors", Type::float64, {mesh.faces().size(), any, 3});
  const auto singularities = record.require("/field/singularities", Type::int32, {any, 2}).as<Singularity>();
  DirectionalField field{static_cast<int>(vectors.shape[1]),
                         vectors.as<Vec3>(),
                         record.require("/field/matching", Type::int32, {mesh.faces().size(), 3}).as<int>(),
                         {singularities.begin(), singularities.end()}};
  if (record.has("/field/locks")) {
    const auto directions = record.require("/field/locks/directions", Type::float64, {any, 3}).as<Vec3>();
    const auto places = record.require("/field/locks/faces", Type::int32, {directions.size(), 2}).as<int>();
    for (std::size_t i = 0; i < directions.size(); ++i)
      field.locks.push_back(
          {places[2 * i], directions[i], static_cast<Lock::Kind>(std::clamp(places[2 * i + 1], 0, 3))});
  }
  if (is_transient(record, "/mesh/twins")) return field;  // Made in this process.
  require_field_fits(mesh, field);
  if (!std::all_of(field.vectors.begin(), field.vectors.end(), [](const Vec3& v) { return v.allFinite(); })) {
    throw InputError("/field/vectors holds a number that is not finite");
  }
  return field;
}

void put_undefined_indices(Record& record, const std::vector<int>& vertices) {
  if (vertices.empty()) return;
  put_list(record, "/field/undefined_indices", vertices,
           "The vertices that have no index, as the field vanishes there");
}

std::vector<int> get_undefined_indices(const Record& record, const Topology& mesh) {
  if (!record.has("/field/undefined_indices")) return {};
  return get_indices(record, "/field/undefined_indices", any, 0, mesh.vertex_count());
}

void put_seams(Record& record, const std::vector<int>& halfedges) {
  put_list(record, "/field/seams", halfedges, "Of each edge along which the field is combed, a halfedge 3 f + c");
}

std::optional<std::vector<int>> get_seams(const Record& record) {
  if (!record.has("/field/seams")) return std::nullopt;
  const SharedArray<int> halfedges = get_list(record, "/field/seams");
  return std::vector(halfedges.begin(), halfedges.end());
}

void put_uvs(Record& record, const CornerUVs& uv) {
  record.datasets["/parameterization/uv"] = Dataset::of<double>(
      uv, {uv.size() / 3, 3, 2},
      fmt::format("Texture coordinates per corner, in {}, F x 3 x 2", record.has("/grid") ? "cells" : "mesh units"));
}

CornerUVs get_uvs(const Record& record, const Topology& mesh) {
  CornerUVs uv = record.require("/parameterization/uv", Type::float64, {mesh.faces().size(), 3, 2}).as<Complex>();
  if (!std::all_of(uv.begin(), uv.end(), [](Complex z) { return std::isfinite(std::norm(z)); })) {
    throw InputError("/parameterization/uv holds a number that is not finite");
  }
  return uv;
}

void put_grid_lines(Record& record, const std::vector<int>& halfedges) {
  put_list(record, "/grid/lines", halfedges,
           "Of each crease and boundary edge that lies on an integer line, a halfedge 3 f + c of the cage");
}

SharedArray<int> get_grid_lines(const Record& record) { return get_list(record, "/grid/lines"); }

void put_cell_sizes(Record& record, const std::vector<double>& sizes) {
  put_numbers(record, "/field/size", sizes, {sizes.size()}, "The relative size that a cell is to have at each vertex");
}

std::vector<double> get_cell_sizes(const Record& record, const Topology& mesh) {
  if (!record.has("/field/size")) return {};
  const auto count = static_cast<std::size_t>(mesh.vertex_count());
  const SharedArray<double> sizes = record.require("/field/size", Dataset::Type::float64, {count}).as<double>();
  return {sizes.begin(), sizes.end()};
}

void put_quads(Record& record, const QuadMesh& quads) {
  put_vectors(record, "/quads/vertices", quads.vertices, {quads.vertices.size(), 3},
              "Vertex positions of the quad mesh, V x 3");
  put_integers(record, "/quads/faces", quads.faces, {quads.faces.size(), 4},
               "Vertex numbers from 0, counter-clockwise, Q x 4");
}

QuadMesh get_quads(const Record& record) {
  QuadMesh quads{record.require("/quads/vertices", Type::float64, {any, 3}).as<Vec3>(),
                 record.require("/quads/faces", Type::int32, {any, 4}).as<Quad>()};
  require_well_formed(quads);
  return quads;
}

void put_streamlines(Record& record, const Streamlines& lines) {
  put_vectors(record, "/streamlines/points", lines.points, {lines.points.size(), 3},
              "The points of all streamlines, each line along its vector, P x 3");
  put_list(record, "/streamlines/first", lines.first, "Line i has points[first[i]:first[i + 1]]");
  put_list(record, "/streamlines/faces", lines.faces,
           "The face in which its line goes on from each point, or arrives at its last");
  put_list(record, "/streamlines/sheets", lines.sheets, "Which vector of that face the line follows");
}

Streamlines get_streamlines(const Record& record, const Topology& mesh) {
  const auto points = record.require("/streamlines/points", Type::float64, {any, 3}).as<Vec3>();
  const std::vector<int> first = get_indices(record, "/streamlines/first", any, 0, points.size() + 1);
  const auto is_too_short = [](int begin, int end) { return end - begin < 2; };
  if (first.empty() || first.front() != 0 || first.back() != std::ssize(points) ||
      std::ranges::adjacent_find(first, is_too_short) != first.end())
    throw InputError("/streamlines/first does not divide the points into lines");
  if (!std::ranges::all_of(points, [](const Vec3& point) { return point.allFinite(); }))
    throw InputError("/streamlines/points holds a number that is not finite");
  return {points, first, get_indices(record, "/streamlines/faces", points.size(), 0, mesh.face_count()),
          get_list(record, "/streamlines/sheets", points.size())};
}

void put_source(Record& record, const SourceMap& source) {
  put_list(record, "/source/vertices", source.vertices, "For each cage vertex, its number in the user's file");
  put_list(record, "/source/faces", source.faces, "For each cage face, the face of the user's file that it came from");
  put_list(record, "/source/vertex_to_mesh", source.vertex_to_mesh,
           "For each vertex of the user's file, its number here, or -1");
  put_list(record, "/source/face_to_mesh", source.face_to_mesh,
           "For each face of the user's file, a cage face that stands for it, or -1");
}

SourceMap get_source(const Record& record, const Topology& mesh) {
  const std::size_t faces = mesh.faces().size() >> (2 * mesh.levels());
  if (!record.has("/source")) return SourceMap::identity(mesh.vertex_count(), static_cast<int>(faces));
  SourceMap source;
  source.vertex_to_mesh = get_indices(record, "/source/vertex_to_mesh", any, -1, mesh.vertex_count());
  source.face_to_mesh = get_indices(record, "/source/face_to_mesh", any, -1, faces);
  source.vertices = get_indices(record, "/source/vertices", any, 0, source.vertex_to_mesh.size());
  source.faces = get_indices(record, "/source/faces", faces, 0, source.face_to_mesh.size());
  return source;
}

void put_matrix(Record& record, const std::string& path, SparseMatrix matrix, const std::string& description) {
  const auto held = std::make_shared<SparseMatrix>();
  held->swap(matrix);
  held->makeCompressed();
  const auto entries = static_cast<std::size_t>(held->nonZeros());
  put_numbers(record, path + "/data", {held, {held->valuePtr(), entries}}, {entries}, description);
  put_list(record, path + "/indices", {held, {held->innerIndexPtr(), entries}}, "The column of each entry");
  put_list(record, path + "/indptr", {held, {held->outerIndexPtr(), static_cast<std::size_t>(held->rows()) + 1}},
           "Where each row's entries start");
  record.attributes[path] = {{"shape", std::vector<std::int64_t>{held->rows(), held->cols()}},
                             {"encoding-type", "csr_matrix"},
                             {"encoding-version", "0.1.0"},
                             {"description", description}};
}

SparseMatrix get_matrix(const Record& record, const std::string& path) {
  const auto data = record.require(path + "/data", Type::float64, {any}).as<double>();
  const auto group = record.attributes.find(path);
  const bool has_shape = group != record.attributes.end() && group->second.contains("shape");
  const auto* shape = has_shape ? std::get_if<std::vector<std::int64_t>>(&group->second.at("shape")) : nullptr;
  if (shape == nullptr || shape->size() != 2 ||
      std::any_of(shape->begin(), shape->end(), [](std::int64_t n) { return n < 0 || n > INT32_MAX; })) {
    throw InputError(fmt::format("{} has no valid shape", path));
  }
  const SharedArray<int> starts = get_list(record, path + "/indptr", (*shape)[0] + 1);
  const SharedArray<int> columns = get_list(record, path + "/indices", data.size());
  if (starts[0] != 0 || starts[(*shape)[0]] != std::ssize(data) || !std::is_sorted(starts.begin(), starts.end()) ||
      std::any_of(columns.begin(), columns.end(), [&](int c) { return c < 0 || c >= (*shape)[1]; })) {
    throw InputError(fmt::format("{} is not a valid CSR matrix", path));
  }
  SparseMatrix matrix((*shape)[0], (*shape)[1]);
  resize_entries(matrix, std::ssize(data), std::ssize(data));
  std::copy(starts.begin(), starts.end(), matrix.outerIndexPtr());
  std::copy(columns.begin(), columns.end(), matrix.innerIndexPtr());
  std::copy(data.begin(), data.end(), matrix.valuePtr());
  return matrix;
}

std::vector<std::string> matrix_paths(const Record& record) {
  std::vector<std::string> paths;
  for (const auto& [path, attributes] : record.attributes) {
    const auto encoding = attributes.find("encoding-type");
    if (encoding != attributes.end() && encoding->second == Attribute("csr_matrix")) paths.push_back(path);
  }
  return paths;
}

}  // namespace subfield
