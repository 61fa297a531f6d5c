#pragma once

#include "subfield/formats/record.h"

namespace subfield {

struct Finding {
  enum class Verdict { holds, broken, not_injective };

  std::string what;
  Verdict verdict = Verdict::holds;
  /// The figure that was computed.
  std::string detail;
};

/// Recomputes from a record's arrays what must hold of them, and the metrics that it claims.
/// Throws InputError if an array is malformed.
std::vector<Finding> check_invariants(const Record& record);

}  // namespace subfield
