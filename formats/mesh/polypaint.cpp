#include "subfield/formats/mesh/polypaint.h"

#include <algorithm>
#include <charconv>

#include "subfield/formats/io/text.h"

namespace subfield {

void Polypaint::read_lines(std::string_view text) {
  constexpr std::size_t entry_digits = 8;
  for (std::size_t at = text.find(mark); at != std::string_view::npos; at = text.find(mark)) {
    text.remove_prefix(at + mark.size());
    for (std::string_view digits = trimmed(text.substr(0, text.find_first_of("\r\n"))); !digits.empty();) {
      const std::string_view entry = digits.substr(0, entry_digits);
      const char* stop = std::from_chars(entry.data(), entry.data() + entry.size(), entries_.emplace_back(), 16).ptr;
      is_damaged_ = is_damaged_ || stop != entry.data() + entry_digits;
      digits.remove_prefix(entry.size());
    }
  }
}

void Polypaint::add_to(ParsedMesh& mesh) const {
  if (entries_.empty()) return;
  if (is_damaged_ || entries_.size() != mesh.soup.vertices.size())
    return mesh.unread.add("the #MRGB colours, which are not eight digits for each vertex");
  const auto byte_of = [&](std::size_t v, std::size_t place) { return entries_[v] >> 8 * (3 - place) & UINT8_MAX; };
  mesh.attributes.add(Domain::vertex, "color", make_table(NumberType::uint8, entries_.size(), 3, [&](auto v, auto c) {
                        return byte_of(v, c + 1);
                      }));
  const Dataset mask = make_table(NumberType::uint8, entries_.size(), 1, byte_of);
  if (std::ranges::count(mask.bytes, mask.bytes[0]) < std::ssize(mask.bytes))
    mesh.attributes.add(Domain::vertex, "mask", mask);
}

}  // namespace subfield
