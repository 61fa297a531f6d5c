#pragma once

#include <string>

#include "subfield/formats/io/json.h"

namespace subfield::cad {

/// One of the programs of messages.h.
struct Reader {
  const char* program;
  const char* format;
  const char* library;
  /// Debian's.
  const char* package;

  /// Throws InputError if the program has not been built, refuses the request, or ends over it.
  Json ask(const std::string& service, const Json& request) const;
};

inline constexpr Reader step_reader{"subfield-read-step", "STEP", "OpenCASCADE", "libocct-data-exchange-dev"};
inline constexpr Reader three_mf_reader{"subfield-read-3mf", "3MF", "lib3mf", "lib3mf-dev and libzip-dev"};

}  // namespace subfield::cad
