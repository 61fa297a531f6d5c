#pragma once

#include <optional>
#include <string>
#include <string_view>

/// A user's text, written so that it stays text in another language.
namespace subfield {

/// For HTML and XML, in an element or in a quoted attribute.
std::string escape_markup(std::string_view text);

/// Percent-encoding that keeps slashes, and its inverse.
std::string escape_url(std::string_view text);
std::string unescape_url(std::string_view text);

/// A quoted cell if need be, with an apostrophe before what a spreadsheet would take for a formula.
std::string csv_text(std::string_view text);

std::string base64(std::string_view bytes);
/// Nothing if the text has a character that is not of base64.
std::optional<std::string> from_base64(std::string_view text);

}  // namespace subfield
