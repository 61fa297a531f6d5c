#include "subfield/formats/solver/spelling.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

std::string legal_name(std::string name, const NameRules& rules) {
  constexpr std::size_t room_for_copy = 8;
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_illegal = [&](char c) {
    return rules.is_identifier ? !is_letter(c) && (c < '0' || c > '9') : c == '"' || c == '\\';
  };
  std::ranges::replace_if(name, is_illegal, '_');
  if (name.empty() || (rules.is_identifier && !is_letter(name.front()))) name = "set_" + name;
  if (name.size() <= rules.longest - room_for_copy) return name;
  std::size_t end = rules.longest - room_for_copy;
  while ((name[end] & 0xC0) == 0x80) --end;  // Not within a character of UTF-8.
  return name.substr(0, end);
}

}  // namespace

/// A name that is legal as it is keeps it, before another is changed to that. The user's come before the boundaries'.
void respell_names(Deck& deck, const NameRules& rules, std::vector<std::string>& notes) {
  std::vector<std::string*> names;
  for (std::vector<ElementSet>* sets : {&deck.groups, &deck.objects}) {
    for (ElementSet& set : *sets) names.push_back(&set.name);
  }
  for (BoundarySet& loop : deck.boundaries) {
    names.push_back(&loop.name);
    for (BoundarySet& side : loop.sides) names.push_back(&side.name);
  }
  std::set<std::string> used;
  const auto take = [&](const std::string& name) {
    return used.insert(rules.is_identifier ? lower_case(name) : name).second;
  };
  std::ranges::for_each(rules.reserved, take);
  std::erase_if(names, [&](const std::string* name) { return legal_name(*name, rules) == *name && take(*name); });
  std::vector<std::string> changes;
  for (std::string* name : names) {
    const std::string legal = legal_name(*name, rules);
    std::string unique = legal;
    for (int copy = 2; !take(unique); ++copy) unique = fmt::format("{}_{}", legal, copy);
    changes.push_back(fmt::format("\"{}\" is {}", std::exchange(*name, unique), unique));
  }
  if (!changes.empty())
    notes.push_back(fmt::format("names were made legal and distinct: {}", fmt::join(changes, ", ")));
}

std::string real_in(std::size_t width, double value) {
  // From "1e-07" to "1.E-7", and from "12" to "12.".
  const auto tidied = [](const std::string& text) {
    const std::size_t exponent = text.find('e');
    std::string tidy = text.substr(0, exponent);
    if (tidy.find('.') == std::string::npos) tidy += '.';
    return exponent == std::string::npos ? tidy : fmt::format("{}E{}", tidy, std::stoi(text.substr(exponent + 1)));
  };
  std::string text = tidied(fmt::format("{}", value));
  for (std::size_t digits = width - 1; text.size() > width; --digits)
    text = tidied(fmt::format("{:.{}g}", value, digits));
  return text;
}

}  // namespace subfield
