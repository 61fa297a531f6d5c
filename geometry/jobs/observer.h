#pragma once

/// @file
/// What a job tells while it works.

#include <functional>
#include <string>

#include "subfield/geometry/progress.h"

namespace subfield {

/// Whom a job tells what it does. Each function may be empty, and is called on the caller's thread.
struct Observer {
  /// Gets a line for each thing that was chosen.
  std::function<void(const std::string&)> on_note = {};
  /// Gets a line for each thing that was lost or missed.
  std::function<void(const std::string&)> on_warning = {};
  /// Gets the share of the work that is done.
  ProgressObserver on_progress = {};

  /// Passes the line to `on_note`.
  void note(const std::string& line) const {
    if (on_note) on_note(line);
  }

  /// Passes the line to `on_warning`.
  void warn(const std::string& line) const {
    if (on_warning) on_warning(line);
  }

  /// The observer of a step that starts now, and takes the work from one share to another.
  Observer during(double from, double to) const {
    if (!on_progress) return *this;
    on_progress(from);
    return {on_note, on_warning, [=, whole = on_progress](double share) { whole(from + share * (to - from)); }};
  }
};

}  // namespace subfield
