#pragma once

#include <exception>
#include <functional>
#include <string>

namespace subfield {

/// Something that happened to a stage of a job.
struct Event {
  enum class Kind { started, computed, reused, note, warning, failed, advanced, printed };

  Kind kind = Kind::note;
  int stage = 0;
  /// Why it started, its key figures, the message, or what its program has printed: one line.
  std::string text;
  double seconds = 0;
  /// For `advanced`: how much of the stage is done, from 0 to 1.
  double share = 0;
  /// For `failed`: whether it could succeed with more memory.
  bool out_of_memory = false;
};

/// For the user, in one line.
std::string cause_of(const std::exception& error);

/// Whether the work could succeed with more.
bool is_lack_of_memory(const std::exception& error);

inline Event failure_event(int stage, const std::exception& error) {
  return {
      .kind = Event::Kind::failed, .stage = stage, .text = cause_of(error), .out_of_memory = is_lack_of_memory(error)};
}

using EventSink = std::function<void(const Event&)>;

}  // namespace subfield
