#pragma once

#include "subfield/formats/export/export.h"

namespace subfield {

/// What comes before writing in any format. Throws InputError if the record lacks the part that the format `needs`, or
/// if `path` is the input. Then removes what killed writers have left beside it.
void prepare_export(const Record& record, const char* needs, const std::filesystem::path& path,
                    const ExportOptions& options);

}  // namespace subfield
