#include "subfield/formats/field/codecs.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/field/table.h"
#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

Vec3 read_vector(Scanner& scanner, std::string_view what = "a vector's component") {
  Vec3 vector;
  for (double& component : vector) component = scanner.number(what);
  return vector;
}

/// Of the rest of the line. The scanner is a copy, so they stay to be read.
int count_words(Scanner scanner) {
  int count = 0;
  while (!scanner.word().empty()) ++count;
  return count;
}

int read_index(Scanner& scanner, std::string_view what, int least = 0) {
  return static_cast<int>(scanner.integer(what, least, INT32_MAX));
}

/// Goes to the header's next word, on this line or the next.
void to_header_word(Scanner& scanner) {
  if (!scanner.has_word() && !scanner.next_line()) scanner.fail("the file is empty, or ends in its header");
}

int read_degree(Scanner& scanner) { return static_cast<int>(scanner.integer("N", 1, max_degree)); }

int start_with_degree(Scanner& scanner) {
  if (!scanner.next_line()) scanner.fail("the file is empty");
  const int n = read_degree(scanner);
  to_header_word(scanner);
  return n;
}

void read_vector_rows(Scanner& scanner, int faces, int per_face, Buffer<Vec3>& vectors) {
  scanner.end_line();
  for (int f = 0; f < faces; ++f) {
    scanner.require_line(f, faces, "faces");
    for (int k = 0; k < per_face; ++k) vectors.push_back(read_vector(scanner));
    scanner.end_line();
  }
  scanner.require_end(faces, "faces");
}

void read_singularity(Scanner& scanner, Rows<Singularity>& list) {
  const int vertex = read_index(scanner, "a vertex number");
  list.add({vertex, static_cast<int>(scanner.integer("the numerator of an index", -1'000'000, 1'000'000))},
           scanner.line());
  scanner.end_line();
}

}  // namespace

RawField parse_rawfield(const std::string& name, std::string bytes) {
  const std::string text = decode_text(name, std::move(bytes));
  Scanner scanner(name, text);
  RawField field;
  field.n = start_with_degree(scanner);
  read_vector_rows(scanner, scanner.count("faces", 2), field.n, field.vectors);
  return field;
}

RawField parse_rosy(const std::string& name, std::string bytes) {
  const std::string text = decode_text(name, std::move(bytes));
  Scanner scanner(name, text);
  if (!scanner.next_line()) scanner.fail("the file is empty");
  const int faces = scanner.count("faces", 2);
  to_header_word(scanner);
  RawField field{read_degree(scanner), {}, true};
  read_vector_rows(scanner, faces, 1, field.vectors);
  return field;
}

Rows<MatchingRow> parse_matching(const std::string& name, std::string bytes) {
  const std::string text = decode_text(name, std::move(bytes));
  Scanner scanner(name, text);
  Rows<MatchingRow> matching;
  matching.n = start_with_degree(scanner);
  // Directional 1.7 adds the number of faces, which is the smaller, and ends with a table of each face's edges.
  const int one = scanner.count("edges", 2);
  const int other = scanner.has_word() ? scanner.count("faces", 2) : 0;
  const auto [faces, edges] = std::minmax(one, other);
  scanner.end_line();
  for (int e = 0; e < edges; ++e) {
    scanner.require_line(e, edges, "edges");
    MatchingRow row{};
    for (int& f : row.faces) f = read_index(scanner, "a face number", -1);
    for (int& v : row.vertices) v = read_index(scanner, "a vertex number");
    row.shift = modulo(read_index(scanner, "a matching", -INT32_MAX), matching.n);
    scanner.end_line();
    matching.add(row, scanner.line());
  }
  for (int f = 0; f < faces && scanner.next_line(); ++f) {
    for (int c = 0; c < 3; ++c) read_index(scanner, "an edge number of the face table");
    scanner.end_line();
  }
  scanner.require_end(edges, "edges");
  return matching;
}

Rows<Singularity> parse_sings(const std::string& name, std::string bytes) {
  const std::string text = decode_text(name, std::move(bytes));
  Scanner scanner(name, text);
  Rows<Singularity> list;
  list.n = start_with_degree(scanner);
  const int count = scanner.count("singularities", 1);
  scanner.end_line();
  for (int i = 0; i < count; ++i) {
    scanner.require_line(i, count, "singularities");
    read_singularity(scanner, list);
  }
  scanner.require_end(count, "singularities");
  return list;
}

Rows<Singularity> parse_singularity_list(const std::string& name, std::string bytes) {
  Rows<Singularity> list;
  const std::string text =
      plain_table(name, std::move(bytes),
                  {.layouts = {std::vector<std::string_view>{"vertex", "numerator"}}, .least_width = 2}, list.notes);
  Scanner scanner(name, text);
  while (scanner.next_line()) read_singularity(scanner, list);
  return list;
}

Rows<VertexPair> parse_features(const std::string& name, std::string bytes) {
  Rows<VertexPair> list;
  const std::string text = plain_table(name, std::move(bytes), {}, list.notes);
  Scanner scanner(name, text);
  if (text.empty()) scanner.fail("the file is empty; for no creases, give it a comment");
  while (scanner.next_line()) {
    VertexPair row{read_index(scanner, "a vertex number"), -1};
    if (scanner.has_word()) row[1] = read_index(scanner, "a vertex number");
    scanner.end_line();
    list.add(row, scanner.line());
  }
  return list;
}

Rows<ConstraintRow> parse_constraints(const std::string& name, std::string bytes) {
  constexpr int least_by_position = 6;
  Rows<ConstraintRow> list;
  const TableShape shape{.layouts = {{"face", "x", "y", "z", "weight"}, {"px", "py", "pz", "x", "y", "z", "weight"}},
                         .has_fractions = true,
                         .least_width = 4,
                         .optional_column = "weight"};
  const std::string text = plain_table(name, std::move(bytes), shape, list.notes);
  Scanner scanner(name, text);
  if (text.empty()) scanner.fail("the file is empty; for no constraints, leave it out or give it a comment");
  while (scanner.next_line()) {
    ConstraintRow row;
    if (count_words(scanner) >= least_by_position) {
      row.position = read_vector(scanner, "a coordinate");
    } else {
      row.constraint.face = read_index(scanner, "a face number");
    }
    row.constraint.direction = read_vector(scanner);
    if (scanner.has_word()) row.constraint.weight = scanner.number("a weight");
    if (row.constraint.weight.value_or(0) < 0) scanner.fail("a weight cannot be negative");
    scanner.end_line();
    list.add(row, scanner.line());
  }
  return list;
}

std::vector<double> parse_values(const std::string& name, std::string bytes) {
  std::vector<std::string> no_notes;  // With one column, any doubt is an error.
  const std::string text =
      plain_table(name, std::move(bytes), {.has_fractions = true, .has_row_per_element = true}, no_notes);
  Scanner scanner(name, text);
  std::vector<double> values;
  while (scanner.next_line()) {
    values.push_back(scanner.number("a value"));
    scanner.end_line();
  }
  return values;
}

void write_rawfield(OutputFile& file, int n, std::span<const Vec3> vectors) {
  const int faces = static_cast<int>(vectors.size() / n);
  file.write(fmt::format("{} {}\n", n, faces));
  write_rows(file, faces, [&](int f, RowBuffer& row) {
    for (int k = 0; k < n; ++k) row << vectors[static_cast<std::size_t>(f) * n + k] << (k + 1 < n ? ' ' : '\n');
  });
}

void write_rosy(OutputFile& file, int n, std::span<const Vec3> vectors) {
  const int faces = static_cast<int>(vectors.size() / n);
  file.write(fmt::format("{}\n{}\n", faces, n));
  write_rows(file, faces, [&](int f, RowBuffer& row) { row << vectors[static_cast<std::size_t>(f) * n] << '\n'; });
}

void write_matching(OutputFile& file, const Topology& mesh, const DirectionalField& field) {
  const Edges edges(mesh);
  file.write(fmt::format("{} {}\n", field.n, edges.count()));
  write_rows(file, edges.count(), [&](int e, RowBuffer& row) {
    const int h = edges.owner[e];
    row << face_of(h) << ' ' << (mesh.twin(h) < 0 ? -1 : face_of(mesh.twin(h))) << ' ' << mesh.tail(h) << ' '
        << mesh.head(h) << ' ' << field.matching[h] << '\n';
  });
}

void write_directional_matching(OutputFile& file, const Topology& mesh, const DirectionalField& field) {
  const Edges edges(mesh);
  const auto ends = [&](int h) { return std::pair<int, int>(std::minmax({mesh.tail(h), mesh.head(h)})); };
  std::vector<int> sorted(edges.owner.begin(), edges.owner.end());
  std::sort(sorted.begin(), sorted.end(), [&](int h, int g) { return ends(h) < ends(g); });
  std::vector<int> place(edges.count());
  for (int i = 0; i < edges.count(); ++i) place[edges.of_halfedge[sorted[i]]] = i;

  file.write(fmt::format("{} {} {}\n", field.n, edges.count(), mesh.face_count()));
  write_rows(file, edges.count(), [&](int i, RowBuffer& row) {
    // The first face is on the left of the edge, from its lower vertex to its higher one.
    const int h = sorted[i];
    const auto [left, right] = mesh.tail(h) < mesh.head(h) ? std::pair(h, mesh.twin(h)) : std::pair(mesh.twin(h), h);
    row << (left < 0 ? -1 : face_of(left)) << ' ' << (right < 0 ? -1 : face_of(right)) << ' ' << ends(h).first << ' '
        << ends(h).second << ' ' << (mesh.twin(h) < 0 ? -1 : field.matching[left]) << '\n';
  });
  write_rows(file, mesh.face_count(), [&](int f, RowBuffer& row) {
    for (int c = 0; c < 3; ++c) row << place[edges.of_halfedge[3 * f + c]] << (c < 2 ? ' ' : '\n');
  });
}

void write_sings(OutputFile& file, int n, std::span<const Singularity> singularities) {
  file.write(fmt::format("{} {}\n", n, singularities.size()));
  write_rows(file, static_cast<int>(singularities.size()), [&](int i, RowBuffer& row) {
    row << singularities[i].vertex << ' ' << singularities[i].numerator << '\n';
  });
}

}  // namespace subfield
