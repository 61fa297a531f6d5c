#include "subfield/formats/io/escape.h"

#include <array>
#include <charconv>

#include <boost/beast/core/detail/base64.hpp>
#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

using namespace std::string_view_literals;
namespace codec = boost::beast::detail::base64;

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

std::string base64(std::string_view bytes) {
  std::string text(codec::encoded_size(bytes.size()), '\0');
  constexpr std::size_t piece = 3 << 14;  // Whole groups of three bytes.
  parallel_blocks(static_cast<int>((bytes.size() + piece - 1) / piece), 1, [&](int i, int) {
    const std::string_view own = bytes.substr(i * piece, piece);
    codec::encode(&text[codec::encoded_size(i * piece)], own.data(), own.size());
  });
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  while (text.ends_with('=')) text.remove_suffix(1);
  std::string bytes(codec::decoded_size(text.size() + 3), '\0');
  const auto [written, read] = codec::decode(bytes.data(), text.data(), text.size());
  bytes.resize(written);
  return read == text.size() ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace subfield
