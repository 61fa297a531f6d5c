#pragma once

#include "subfield/formats/record.h"

namespace subfield {

/// The box that heads a report: whether the job's certificates hold, and why. Also sums the job up in `figures`.
std::string verdict(const std::vector<Record>& stages, Record& figures);

/// The same box for one stage's result, without times. Of one that has no certificate, it gives only the warnings.
std::string verdict_of_result(const Record& result);

}  // namespace subfield
