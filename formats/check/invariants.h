#pragma once

#include "subfield/formats/record.h"
#include "subfield/geometry/jobs/certificate.h"

namespace subfield {

struct Finding {
  /// A record that is `broken` contradicts itself or lacks a part. What is `unchecked` can be neither proven nor
  /// refuted from what is there. What is `uncertified` is a false claim of the `Certificate`.
  enum class Verdict { holds, unchecked, broken, uncertified };

  std::string what;
  Verdict verdict = Verdict::holds;
  /// The figure that was computed, or why there is none.
  std::string detail;
};

struct Inspection {
  std::vector<Finding> findings;
  /// As the arrays give it, whatever the metrics say.
  Certificate certificate;
};

/// Recomputes from a record's arrays what must hold of them, and the metrics that it claims.
/// A part that is missing or malformed is a finding too, and the rest is still checked.
/// Throws InputError if that part is the mesh.
Inspection check_invariants(const Record& record);

}  // namespace subfield
