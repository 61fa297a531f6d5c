#include "subfield/pipeline/toml.h"

#include <algorithm>

#include <fmt/format.h>

namespace subfield {
namespace {

/// The place after the text in quotes that starts at `start`.
std::size_t end_of_quoted(std::string_view text, std::size_t start) {
  const char quote = text[start];
  const std::string triple(3, quote);
  const bool is_multiline = text.substr(start).starts_with(triple);
  for (std::size_t at = start + (is_multiline ? 3 : 1); at < text.size(); ++at) {
    if (quote == '"' && text[at] == '\\') {
      ++at;
    } else if (!is_multiline && (text[at] == quote || text[at] == '\n')) {
      return at + 1;
    } else if (is_multiline && text.substr(at).starts_with(triple)) {
      return std::min(text.find_first_not_of(quote, at), text.size());  // Its last characters may be quotes too.
    }
  }
  return text.size();
}

[[noreturn]] void refuse_nesting(std::string_view before, const char* what) {
  const auto line = static_cast<toml::source_index>(1 + std::count(before.begin(), before.end(), '\n'));
  const std::string cause = fmt::format("{} is nested too deeply; the limit is {} levels", what, max_toml_nesting);
  throw toml::parse_error(cause.c_str(), toml::source_position{line, 1});
}

void require_shallow(std::string_view text) {
  int brackets = 0;
  int parts = 1;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    const bool ends_key = c == '=' || c == ']';
    if (ends_key && parts > max_toml_nesting) refuse_nesting(text.substr(0, at), "a dotted key");
    parts = ends_key || c == ',' || c == '\n' ? 1 : parts + int{c == '.'};
    brackets = std::max(0, brackets + int{c == '[' || c == '{'} - int{c == ']' || c == '}'});
    if (brackets > max_toml_nesting) refuse_nesting(text.substr(0, at), "a list or a table");
    at = c == '"' || c == '\'' ? end_of_quoted(text, at) : c == '#' ? text.find('\n', at) : at + 1;
  }
}

}  // namespace

toml::table parse_toml(std::string_view text) {
  require_shallow(text);
  return toml::parse(text);
}

}  // namespace subfield
