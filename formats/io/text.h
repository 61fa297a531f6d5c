#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfield {

/// In UTF-8.
inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// UTF-8 without a byte-order mark, from UTF-8, or from the UTF-16 or UTF-32 that such a mark declares. Other bytes
/// are kept. Throws InputError, with the file's `name` and the offset.
std::string decode_text(const std::string& name, std::string bytes);

/// With what is not UTF-8 replaced by U+FFFD.
std::string valid_utf8(std::string_view text);

/// The text if it is UTF-8, and else what it says in Latin-1, which older exporters write.
std::string utf8_or_latin1(std::string_view text);

/// Without blanks at either end.
std::string_view trimmed(std::string_view text);

/// Removes the first word from `text`, which has no blanks at its start.
std::string_view take_word(std::string_view& text);

/// The parts between separators. There is always one more than there are separators.
std::vector<std::string_view> split(std::string_view text, char separator);

/// "a, b, c", for a message. Of a long list it gives the start, and how many more there are.
std::string short_list(const std::vector<std::string>& items);

/// Of ASCII letters only.
std::string lower_case(std::string text);

inline bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }

/// A user's text for a one-line message: control characters are escaped.
std::string printable(std::string_view text);

}  // namespace subfield
