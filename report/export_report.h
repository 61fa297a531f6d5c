#pragma once

#include "subfield/formats/export/export.h"

namespace subfield {

/// `export_record`, with all that a command has to tell of it.
ExportReport export_and_report(const Record& record, const std::filesystem::path& path, const ExportOptions& options);

}  // namespace subfield
