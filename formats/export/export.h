#pragma once

#include "subfield/formats/export/options.h"
#include "subfield/formats/parts.h"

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

/// The extensions of the formats that hold data, and no picture of it.
std::vector<std::string> data_extensions();

/// Writes a record in one of those.
ExportReport export_data(const Record& record, const std::filesystem::path& path, const ExportOptions& options);

/// What comes before writing in any format. Throws InputError if the record lacks the part that the format `needs`, or
/// if `path` is the input. Then removes what killed writers have left beside it.
void prepare_export(const Record& record, Part needs, const std::filesystem::path& path, const ExportOptions& options);

}  // namespace subfield
