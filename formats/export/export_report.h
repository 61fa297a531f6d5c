#pragma once

#include "subfield/formats/export/export.h"

namespace subfield {

/// The gravest of what a format could not hold.
enum class LossKind {
  none,
  /// Digits that its numbers do not have.
  precision,
  /// What only led to the result that it holds, such as the field of a map.
  by_products,
  /// A part of that result, or of the file from which it was made.
  data
};

/// All that a command has to tell of an export.
struct ExportReport : Exported {
  /// Sorts it into the two kinds of message. A loss is a warning from `least_warned` on.
  void tell(LossKind least_warned, std::vector<std::string>& to_notes, std::vector<std::string>& to_warnings) const;

  LossKind loss_kind = LossKind::none;
  /// What was chosen so that the format could hold the rest, a line each.
  std::vector<std::string> notes = {};
  /// The faces of a valid map that are not so in the file, as its numbers are too coarse.
  int spoilt_faces = 0;
};

/// As `export_record`.
ExportReport export_and_report(const Record& record, const std::filesystem::path& path, const ExportOptions& options);

}  // namespace subfield
