#pragma once

#include <exception>
#include <functional>
#include <string>

namespace subfield {

/// Something that happened to a stage of a job.
struct Event {
  enum class Kind { started, computed, reused, note, warning, failed, advanced };

  Kind kind = Kind::note;
  int stage = 0;
  /// Why it started, its key figures, or the message: one line.
  std::string text;
  double seconds = 0;
  /// For `advanced`: how much of the stage is done, from 0 to 1.
  double share = 0;
  /// For `failed`: whether it could succeed with more memory.
  bool out_of_memory = false;
};

/// The event for an exception, with its cause as the text.
Event failure_event(int stage, const std::exception& error);

using EventSink = std::function<void(const Event&)>;

}  // namespace subfield
