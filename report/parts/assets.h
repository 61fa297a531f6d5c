#pragma once

#include <string_view>

/// The files that the library holds. The build makes their definitions, with embed.cmake.
namespace subfield {

/// DejaVu Sans, as TrueType.
extern const std::string_view picture_font;

extern const std::string_view viewer_style;
extern const std::string_view viewer_controls;
/// three.js and its OrbitControls, as the system has them.
extern const std::string_view viewer_libraries;
extern const std::string_view viewer_script;

}  // namespace subfield
