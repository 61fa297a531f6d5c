#pragma once

#include <optional>
#include <span>

#include "subfield/formats/record.h"
#include "subfield/formats/results/operators.h"
#include "subfield/geometry/solvers/sheets.h"
#include "subfield/geometry/subdivision/catmull_clark.h"

/// How the operators of a subdivision lie in its record: as factors, with the cage that they act on.
namespace subfield {

/// Shares the mesh, the polygons and the field of what was subdivided, below `/operands`.
void put_cage_operands(Record& record, const Record& cage);

/// What the record of a subdivision was made from.
struct SubdivisionOperands {
  /// Whether the record has them.
  static bool are_in(const Record& record) { return record.has("/operands/mesh/faces"); }
  explicit SubdivisionOperands(const Record& record);

  Surface cage;
  std::optional<DirectionalField> field;
  Scheme scheme = Scheme::loop;
  int levels = 0;
};

/// Stores `/operators/factors`, for a record that has its operands. `corrections` are those of the report.
void put_subdivision_factors(Record& record, std::span<const Buffer<Complex>> corrections);

/// The cage's vertices, and its packed forms, after all of the record's factors.
Eigen::MatrixXd through_vertex_factors(const Record& record, int levels, Eigen::MatrixXd vertices);
SheetValues through_form_factors(const Record& record, int levels, const SheetValues& forms);

/// The products of those factors, on all sheets; and for Loop's scheme, what their commutation relations need.
std::vector<OperatorRecipe> explicit_subdivision_operators(const Record& record);

}  // namespace subfield
