#include "subfield/formats/io/text.h"

#include <algorithm>
#include <array>
#include <memory>

#include <fmt/format.h>
#include <iconv.h>
#include <utf8.h>

#include "subfield/geometry/within.h"

namespace subfield {
namespace {

using namespace std::string_view_literals;

/// Throws InputError, with the offset, at bytes that are not of this encoding.
std::string to_utf8(std::string_view bytes, const char* encoding) {
  const std::unique_ptr<void, decltype(&iconv_close)> converter(iconv_open("UTF-8", encoding), iconv_close);
  std::string text(2 * bytes.size(), '\0');
  char* from = const_cast<char*>(bytes.data());
  char* to = text.data();
  std::size_t left = bytes.size();
  std::size_t room = text.size();
  iconv(converter.get(), &from, &left, &to, &room);
  if (left > 0) throw InputError(fmt::format("offset {}: it is not valid {}", bytes.size() - left, encoding));
  text.resize(text.size() - room);
  return text;
}

}  // namespace

std::string decode_text(const std::string& name, std::string bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 4> marks{
      {{"\xFF\xFE\0\0"sv, "UTF-32"}, {"\0\0\xFE\xFF"sv, "UTF-32"}, {"\xFF\xFE", "UTF-16"}, {"\xFE\xFF", "UTF-16"}}};
  for (const auto& [mark, encoding] : marks) {
    if (bytes.starts_with(mark)) bytes = within(name, [&, in = encoding] { return to_utf8(bytes, in); });
  }
  while (bytes.starts_with(byte_order_mark)) bytes.erase(0, byte_order_mark.size());
  return bytes;
}

std::string valid_utf8(std::string_view text) { return utf8::replace_invalid(std::string(text)); }

std::string utf8_or_latin1(std::string_view text) {
  return utf8::is_valid(text.begin(), text.end()) ? std::string(text) : to_utf8(text, "LATIN1");
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\f\v\r\n\x1A";
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(blanks)));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = trimmed(text.substr(word.size()));
  return word;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string short_list(const std::vector<std::string>& items) {
  constexpr std::size_t most = 24;
  std::string list;
  for (std::size_t i = 0; i < std::min(most, items.size()); ++i) list += (i == 0 ? "" : ", ") + items[i];
  return items.size() > most ? fmt::format("{} and {} more", list, items.size() - most) : list;
}

std::string lower_case(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(), [](unsigned char c) { return std::tolower(c); });
  return text;
}

std::string printable(std::string_view text) {
  std::string out;
  for (const char c : valid_utf8(text))
    out += is_control(c) ? fmt::format("\\x{:02x}", static_cast<int>(c)) : std::string(1, c);
  return out;
}

}  // namespace subfield
