#pragma once

#include <string>
#include <vector>

#include "subfield/geometry/error.h"

namespace subfield {

/// A command line or a config that is wrong, found before any work.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// `; did you mean "x"?` if one of the `known` words is near `word`, and else `; the choices are ...`.
std::string suggestion(const std::string& word, const std::vector<std::string>& known);

}  // namespace subfield
