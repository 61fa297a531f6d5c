#pragma once

#include "subfield/formats/record.h"

namespace subfield {

/// The paths that every result of this type of stage has. Nothing if the type is unknown.
std::optional<std::vector<std::string>> parts_of_stage_type(const std::string& type);

/// Those that the record lacks: of its type of stage, and of those that its metrics were measured on.
std::vector<std::string> missing_parts(const Record& record);

}  // namespace subfield
