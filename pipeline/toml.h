#pragma once

// Where toml++ 3.3 is header-only, its assertions are compiled with our flags. One of them fails on a table header
// without a key, which the parser goes on to report as an error. A user's typo must not abort a debug build.
#define TOML_ASSERT(expression) static_cast<void>(0)

#include <toml++/toml.h>

namespace subfield {

/// The most parts of a dotted key, and the most lists and tables within each other.
inline constexpr int max_toml_nesting = 32;

/// As `toml::parse`, but deeper nesting is a `toml::parse_error` too. The library would overflow the stack on it.
toml::table parse_toml(std::string_view text);

}  // namespace subfield
