#pragma once

#include "subfield/formats/record.h"

namespace subfield {

struct Finding {
  /// A record that is `broken` contradicts itself. The others say which certificate does not hold.
  enum class Verdict { holds, broken, not_injective, off_grid, unsound_quads };

  std::string what;
  Verdict verdict = Verdict::holds;
  /// The figure that was computed.
  std::string detail;
};

/// Recomputes from a record's arrays what must hold of them, and the metrics that it claims.
/// Throws InputError if an array is malformed.
std::vector<Finding> check_invariants(const Record& record);

}  // namespace subfield
