#pragma once

#include "subfield/formats/record.h"

namespace subfield {

/// The box that heads a report: whether the job's certificates hold, and why. Also sums the job up in `figures`.
std::string verdict(const std::vector<Record>& stages, Record& figures);

}  // namespace subfield
