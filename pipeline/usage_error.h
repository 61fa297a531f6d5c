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

/// Returns `work()`. An InputError that it throws becomes a UsageError, which starts with `place`.
template <class Work>
auto as_usage(const Work& work, const std::string& place = {}) {
  try {
    return work();
  } catch (const InputError& error) {
    throw UsageError(place + error.what());
  }
}

/// `; did you mean "x"?` if one of the `known` words is near `word`, and else `; the choices are ...`.
std::string suggestion(const std::string& word, const std::vector<std::string>& known);

}  // namespace subfield
