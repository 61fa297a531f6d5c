#include "subfield/formats/field/field_file.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/field/codecs.h"
#include "subfield/formats/field/file_numbers.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/fields/phase_field.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/within.h"

namespace subfield {
namespace {

/// For each face of the mesh, its row in a file of `rows` faces.
std::vector<int> row_of_each_face(const Topology& mesh, const SourceMap& source, int rows) {
  const bool by_source = rows == std::ssize(source.face_to_mesh);
  if (!by_source && rows != mesh.face_count()) {
    throw InputError(fmt::format("the field has {} faces, but the mesh has {}", rows,
                                 mesh.levels() > 0 ? mesh.faces().size() : source.face_to_mesh.size()));
  }
  std::vector<int> row(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) row[f] = by_source ? source.faces[f >> (2 * mesh.levels())] : f;
  return row;
}

Buffer<Vec3> vectors_on(const TriangleMesh& mesh, const RawField& raw, const std::vector<int>& row) {
  Buffer<Vec3> vectors;
  for (int f = 0; f < mesh.face_count(); ++f) {
    for (int k = 0; k < raw.n; ++k) {
      vectors.push_back(raw.first_only ? Eigen::AngleAxisd(2 * pi * k / raw.n, mesh.normal(f)) * raw.vectors[row[f]]
                                       : raw.vectors[static_cast<std::size_t>(row[f]) * raw.n + k]);
    }
  }
  return vectors;
}

/// `renumbered` says that the mesh is not the file's as it was, so that edges may have come and gone: those that have
/// no row get the principal matching.
Buffer<int> read_matching(const Path& path, const TriangleMesh& mesh, const DirectionalField& unmatched,
                          const std::vector<int>& row, bool renumbered) {
  const Rows<MatchingRow> file = parse_matching(path.string(), read_input(path));
  if (file.n != unmatched.n)
    fail_at(path, 1, fmt::format("the matching is for N = {}, but the field has N = {}", file.n, unmatched.n));
  std::map<std::pair<int, int>, int> shifts;
  for (std::size_t i = 0; i < file.rows.size(); ++i) {
    const auto [f, g] = file.rows[i].faces;
    if (f < 0 || g < 0) continue;
    const auto joins = [&](int h) {
      return mesh.twin(h) >= 0 && face_of(mesh.twin(h)) == file.rows[i].faces[1] &&
             std::minmax({mesh.tail(h), mesh.head(h)}) ==
                 std::minmax({file.rows[i].vertices[0], file.rows[i].vertices[1]});
    };
    if (!renumbered && (f >= mesh.face_count() || !(joins(3 * f) || joins(3 * f + 1) || joins(3 * f + 2)))) {
      fail_at(path, file.lines[i],
              fmt::format("faces {} and {} do not meet at an edge between vertices {} and {}", f, g,
                          file.rows[i].vertices[0], file.rows[i].vertices[1]));
    }
    if (shifts.try_emplace({f, g}, file.rows[i].shift).first->second != file.rows[i].shift) {
      fail_at(path, file.lines[i], fmt::format("an earlier row gives faces {} and {} another matching", f, g));
    }
    shifts[{g, f}] = modulo(-file.rows[i].shift, file.n);
  }
  Buffer<int> matching = PhaseField(mesh, unmatched).matching();
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) < 0) continue;
    const std::pair faces{row[face_of(h)], row[face_of(mesh.twin(h))]};
    if (shifts.contains(faces)) matching[h] = shifts[faces];
    if (!shifts.contains(faces) && !renumbered) {
      throw InputError(fmt::format("{}: there is no row for the edge between faces {} and {}", path.string(),
                                   faces.first, faces.second));
    }
  }
  return matching;
}

bool is_identity(const std::vector<int>& numbers, std::size_t size) {
  int expected = 0;
  return numbers.size() == size && std::all_of(numbers.begin(), numbers.end(), [&](int i) { return i == expected++; });
}

}  // namespace

DirectionalField read_field(const Path& path, const TriangleMesh& mesh, const SourceMap& source,
                            const std::variant<MatchingRule, Path>& matching) {
  const std::string extension = format_of(path);
  const std::string name = path.string();
  const auto* rule = std::get_if<MatchingRule>(&matching);
  RawField raw;
  if (extension == ".h5") {
    const Record record = read_record(path);
    const TriangleMesh own = within(name, [&] { return get_mesh(record); });
    DirectionalField field = within(name, [&] { return get_field(record, own); });
    const bool same = std::equal(own.faces().begin(), own.faces().end(), mesh.faces().begin(), mesh.faces().end());
    if (same && rule != nullptr && *rule == MatchingRule::principal) return field;
    raw = {field.n, {field.vectors.begin(), field.vectors.end()}};
  } else if (extension == ".rawfield" || extension == ".rosy") {
    raw = (extension == ".rosy" ? parse_rosy : parse_rawfield)(name, read_input(path));
  } else {
    require_readable(path);
    throw InputError(fmt::format("{}: the extension is not that of a field format; use .rawfield, .rosy or .h5", name));
  }

  const std::vector<int> row = within(name, [&] { return row_of_each_face(mesh, source, raw.face_count()); });
  const DirectionalField unmatched{raw.n, vectors_on(mesh, raw, row), {}};
  if (rule != nullptr)
    return within(name, [&] {
      return (*rule == MatchingRule::curl ? curl_matching : principal_matching)(mesh, raw.n, unmatched.vectors);
    });
  const bool renumbered =
      raw.face_count() == std::ssize(source.face_to_mesh) &&
      !(is_identity(source.vertex_to_mesh, mesh.vertex_count()) && is_identity(source.face_to_mesh, mesh.face_count()));
  Buffer<int> given = read_matching(std::get<Path>(matching), mesh, unmatched, row, renumbered);
  return within(name, [&] { return given_matching(mesh, raw.n, unmatched.vectors, std::move(given)); });
}

Features read_features(const Path& path, const Topology& mesh, const SourceMap& source) {
  const Rows<VertexPair> file = parse_features(path.string(), read_input(path));
  // Repair may have split a vertex of the file, and an edge then belongs to some of its copies.
  std::multimap<int, int> copies;
  for (int v = 0; v < std::ssize(source.vertices); ++v) {
    if (source.vertex_to_mesh[source.vertices[v]] != v) copies.emplace(source.vertices[v], v);
  }
  const auto vertices_for = [&](int number, std::int64_t line) {
    std::vector<int> vertices{mapped(source.vertex_to_mesh, number, "vertex", path, line)};
    for (auto [copy, end] = copies.equal_range(number); copy != end; ++copy) vertices.push_back(copy->second);
    return vertices;
  };

  Features features;
  for (std::size_t i = 0; i < file.rows.size(); ++i) {
    const auto [first, second] = file.rows[i];
    const std::size_t creases_before = features.creases.size();
    for (const int a : vertices_for(first, file.lines[i])) {
      if (second < 0) features.corners.push_back(a);
      for (const int b : second < 0 ? std::vector<int>() : vertices_for(second, file.lines[i])) {
        if (find_edge(mesh, a, b) >= 0) features.creases.push_back({a, b});
      }
    }
    if (second >= 0 && features.creases.size() == creases_before)
      fail_at(path, file.lines[i], fmt::format("no edge joins vertices {} and {}, counted from 0", first, second));
  }
  return features;
}

std::vector<Singularity> read_singularities(const Path& path, int n, const SourceMap& source) {
  const Rows<Singularity> file =
      (format_of(path) == ".sings" ? parse_sings : parse_singularity_list)(path.string(), read_input(path));
  if (file.n != 0 && file.n != n)
    fail_at(path, 1, fmt::format("the singularities are for N = {}, but the field has N = {}", file.n, n));
  std::set<int> listed;
  std::vector<Singularity> singularities;
  for (std::size_t i = 0; i < file.rows.size(); ++i) {
    const int v = file.rows[i].vertex;
    if (!listed.insert(v).second) fail_at(path, file.lines[i], fmt::format("vertex {} is listed twice", v));
    singularities.push_back({mapped(source.vertex_to_mesh, v, "vertex", path, file.lines[i]), file.rows[i].numerator});
  }
  return singularities;
}

}  // namespace subfield
