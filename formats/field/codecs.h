#pragma once

#include <optional>
#include <string>
#include <vector>

#include "subfield/formats/io/files.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/rosy/rosy.h"

/// The text formats of fields, and the lists that steer them. Parsers take a file's name and bytes, and know no mesh;
/// rows keep their line, for the errors that only a mesh reveals.
namespace subfield {

struct RawField {
  int n = 1;
  /// `n` per face; or only the first, of a `.rosy` file.
  Buffer<Vec3> vectors;
  bool first_only = false;

  int face_count() const { return static_cast<int>(vectors.size() / (first_only ? 1 : n)); }
};

RawField parse_rawfield(const std::string& name, std::string bytes);
/// QuadWild's layout: the number of faces, N, and one vector per face.
RawField parse_rosy(const std::string& name, std::string bytes);

template <class Row>
struct Rows {
  /// 0 if the file does not say.
  int n = 0;
  std::vector<Row> rows;
  std::vector<std::int64_t> lines;
  /// For the user, on how the file was read.
  std::vector<std::string> notes;

  void add(const Row& row, std::int64_t line) {
    rows.push_back(row);
    lines.push_back(line);
  }
};

struct MatchingRow {
  /// -1 for the missing face of a boundary edge.
  std::array<int, 2> faces;
  std::array<int, 2> vertices;
  int shift;
};

struct ConstraintRow {
  /// Its face is not set if it has a position.
  Constraint constraint;
  std::optional<Vec3> position;
};

Rows<MatchingRow> parse_matching(const std::string& name, std::string bytes);
/// `.sings`, which has a header.
Rows<Singularity> parse_sings(const std::string& name, std::string bytes);

// These four are tables, which may come from a spreadsheet.

/// Rows `vertex numerator`.
Rows<Singularity> parse_singularity_list(const std::string& name, std::string bytes);
/// Rows `face x y z [weight]` and `px py pz x y z [weight]`.
Rows<ConstraintRow> parse_constraints(const std::string& name, std::string bytes);
/// Rows `vertex vertex` for a crease, and `vertex` for a corner, whose second number is -1.
Rows<VertexPair> parse_features(const std::string& name, std::string bytes);
/// One number per row.
std::vector<double> parse_values(const std::string& name, std::string bytes);

void write_rawfield(OutputFile& file, int n, std::span<const Vec3> vectors);
void write_rosy(OutputFile& file, int n, std::span<const Vec3> vectors);
void write_matching(OutputFile& file, const Topology& mesh, const DirectionalField& field);
/// With the edges in the order and the direction that libigl gives them, as Directional has them.
void write_directional_matching(OutputFile& file, const Topology& mesh, const DirectionalField& field);
void write_sings(OutputFile& file, int n, std::span<const Singularity> singularities);

}  // namespace subfield
