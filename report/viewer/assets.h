#pragma once

#include <string_view>

/// The parts of the page that are the same for every result. The build makes their definitions, with embed.cmake.
namespace subfield {

extern const std::string_view viewer_style;
extern const std::string_view viewer_controls;
/// three.js and its OrbitControls, as the system has them.
extern const std::string_view viewer_libraries;
extern const std::string_view viewer_script;

}  // namespace subfield
