#pragma once

#include <string>

#include "subfield/geometry/error.h"

namespace subfield {

/// Returns `work()`. An InputError that it throws is told as being in `place`, a file's name.
template <class Work>
auto within(const std::string& place, const Work& work) {
  try {
    return work();
  } catch (const MemoryError& error) {
    if (place.empty()) throw;
    throw MemoryError(place + ": " + error.what());
  } catch (const InputError& error) {
    if (place.empty()) throw;
    throw InputError(place + ": " + error.what());
  }
}

}  // namespace subfield
