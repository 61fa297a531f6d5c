#pragma once

#include <string>
#include <string_view>

namespace subfield {

/// In UTF-8.
inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32 in either byte order. Other bytes are kept.
std::string decode_text(std::string bytes);

/// With each byte that is not part of a UTF-8 character replaced by U+FFFD.
std::string valid_utf8(std::string_view text);

/// Of ASCII letters only.
std::string lower_case(std::string text);

inline bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }

/// A user's text for a one-line message: control characters are escaped.
std::string printable(std::string_view text);

}  // namespace subfield
