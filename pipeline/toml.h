#pragma once

// Where toml++ 3.3 is header-only, its assertions are compiled with our flags. One of them fails on a table header
// without a key, which the parser goes on to report as an error. A user's typo must not abort a debug build.
#define TOML_ASSERT(expression) static_cast<void>(0)

#include <toml++/toml.h>
