#include "subfield/formats/io/escape.h"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"

namespace subfield {

using namespace std::string_view_literals;

std::string escape_markup(std::string_view text) {
  constexpr std::array entities{"&amp;"sv, "&lt;"sv, "&gt;"sv, "&quot;"sv, "&#39;"sv};
  std::string out;
  for (const char c : printable(text)) {
    const std::size_t special = R"(&<>"')"sv.find(c);
    out += special == std::string_view::npos ? std::string_view(&c, 1) : entities[special];
  }
  return out;
}

std::string escape_url(std::string_view text) {
  std::string out;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    out += (byte < 0x80 && std::isalnum(byte) != 0) || "-._/"sv.find(c) != std::string_view::npos
               ? std::string(1, c)
               : fmt::format("%{:02X}", byte);
  }
  return out;
}

std::string unescape_url(std::string_view text) {
  std::string out;
  for (std::size_t at = 0; at < text.size(); ++at) {
    auto byte = static_cast<unsigned char>(text[at]);
    if (byte == '%' && at + 2 < text.size())
      at = std::from_chars(&text[at + 1], &text[at + 2] + 1, byte, 16).ptr - text.data() - 1;
    out += static_cast<char>(byte);
  }
  return out;
}

std::string json_string(std::string_view text) {
  std::string out = "\"";
  for (const char c : valid_utf8(text)) {
    if (c == '"' || c == '\\') out += '\\';
    out += is_control(c) ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
  }
  return out + '"';
}

std::string csv_text(std::string_view text) {
  std::string cell = valid_utf8(text);
  if (const std::size_t first = cell.find_first_not_of(' ');
      first != std::string::npos && "=+-@\t\r"sv.find(cell[first]) != std::string_view::npos) {
    cell.insert(0, "'");
  }
  if (cell.find_first_of(",;\"\r\n\t") == std::string::npos) return cell;
  std::string out = "\"";
  for (const char c : cell) out.append(c == '"' ? 2 : 1, c);
  return out + '"';
}

constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

std::string base64(std::string_view bytes) {
  std::string out((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    unsigned group = 0;
    for (std::size_t i = 0; i < count; ++i)
      group |= static_cast<unsigned>(static_cast<unsigned char>(bytes[at + i])) << (16 - 8 * i);
    for (std::size_t i = 0; i <= count; ++i) out[at / 3 * 4 + i] = base64_digits[group >> (18 - 6 * i) & 63U];
  }
  return out;
}

std::optional<std::string> from_base64(std::string_view text) {
  std::array<int, 256> values{};
  values.fill(-1);
  for (int i = 0; i < std::ssize(base64_digits); ++i) values[base64_digits[i]] = i;
  while (text.ends_with('=')) text.remove_suffix(1);
  std::string bytes;
  bytes.reserve(text.size() / 4 * 3 + 2);
  unsigned bits = 0;
  unsigned count = 0;
  for (const unsigned char c : text) {
    if (values[c] < 0) return std::nullopt;
    bits = bits << 6U | static_cast<unsigned>(values[c]);
    if ((count += 6) >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  return bytes;
}

}  // namespace subfield
