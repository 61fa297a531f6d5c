#pragma once

#include <span>
#include <string>
#include <vector>

#include "subfield/formats/solver/deck.h"

/// Names and numbers within the limits of a format.
namespace subfield {

struct NameRules {
  std::size_t longest = 0;
  /// Whether a name is a letter and then letters, digits and underscores, in which case does not count. Otherwise it is
  /// any text without quotes and backslashes.
  bool is_identifier = false;
  /// Those that the writer gives to sets of its own.
  std::vector<std::string> reserved = {};
};

/// Makes the names of all sets legal and distinct, and notes those that it had to change.
void respell_names(Deck& deck, const NameRules& rules, std::vector<std::string>& notes);

/// With a decimal point, and as many digits as so many characters hold; no more than it takes to read back exactly.
std::string real_in(std::size_t width, double value);

}  // namespace subfield
