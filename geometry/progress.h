#pragma once

/// @file
/// Following a long computation.

#include <functional>

namespace subfield {

/// Told now and then which share of a long computation is done, from 0 to 1. It is called on the caller's thread, and
/// may be empty.
using ProgressObserver = std::function<void(double)>;

}  // namespace subfield
