#pragma once

#include <string>
#include <vector>

#include "subfield/formats/record.h"

namespace subfield {

/// A relation between a record's operators and its arrays, as docs/operators.md gives it.
struct OperatorIdentity {
  std::string what;
  /// Relative.
  double error = 0;
};

/// Those of the record's type of stage for which it has the operators. Throws InputError if one does not fit its
/// arrays.
std::vector<OperatorIdentity> operator_identities(const Record& record);

}  // namespace subfield
