#pragma once

#include "subfield/formats/export/export_report.h"

/// One HTML page in which a result can be turned, and that needs no network and no server.
namespace subfield {

inline constexpr const char* viewer_extension = ".html";

/// It stays below 10 MB: what is larger is reduced, and the page says so. It starts with the `show` and the angles of
/// `view`. `title` is text.
std::string viewer_page(const std::string& title, const Record& record, const PictureOptions& view = {});

/// `export_record`, which also writes this page for a path that ends in `.html`. The title is the name of the options'
/// input, or else of the page.
ExportReport export_with_viewer(const Record& record, const std::filesystem::path& path, const ExportOptions& options);

/// About the most memory that it takes to make the page of a mesh with this many faces.
double viewer_bytes(double faces);

}  // namespace subfield
