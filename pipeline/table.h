#pragma once

#include "subfield/pipeline/parameters.h"

namespace subfield {

/// Rows of cells as aligned columns.
std::string format_table(const std::vector<Words>& rows);

}  // namespace subfield
