#pragma once

#include "subfield/formats/record.h"
#include "subfield/formats/scene/picture_options.h"

/// One HTML page in which a result can be turned, and that needs no network and no server.
namespace subfield {

inline constexpr const char* viewer_extension = ".html";

/// It stays below 10 MB: what is larger is reduced, and the page says so. It starts with the `show` and the angles of
/// `view`. `title` is text.
std::string viewer_page(const std::string& title, const Record& record, const PictureOptions& view = {});

}  // namespace subfield
