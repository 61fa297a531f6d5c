#pragma once

#include <string>
#include <string_view>

namespace subfield {

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32 in either byte order. Other bytes are kept.
std::string decode_text(std::string bytes);

/// With each byte that is not part of a UTF-8 character replaced by U+FFFD.
std::string valid_utf8(std::string_view text);

/// Of ASCII letters only.
std::string lower_case(std::string text);

/// A user's text for a one-line message: control characters are escaped.
std::string printable(std::string_view text);

/// Text that stays text in each language.
std::string escape_markup(std::string_view text);
std::string escape_url(std::string_view text);
std::string json_string(std::string_view text);
/// A quoted cell if need be, with an apostrophe before what a spreadsheet would take for a formula.
std::string csv_text(std::string_view text);

std::string unescape_url(std::string_view text);

std::string base64(std::string_view bytes);

}  // namespace subfield
