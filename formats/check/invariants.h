#pragma once

#include "subfield/formats/record.h"

namespace subfield {

struct Finding {
  /// A record that is `broken` contradicts itself or lacks a part. What is `unchecked` can be neither proven nor
  /// refuted from what is there. The others say which certificate does not hold.
  enum class Verdict { holds, unchecked, broken, not_injective, off_grid, unsound_quads };

  std::string what;
  Verdict verdict = Verdict::holds;
  /// The figure that was computed, or why there is none.
  std::string detail;
};

/// Recomputes from a record's arrays what must hold of them, and the metrics that it claims.
/// A part that is missing or malformed is a finding too, and the rest is still checked.
/// Throws InputError if that part is the mesh.
std::vector<Finding> check_invariants(const Record& record);

}  // namespace subfield
