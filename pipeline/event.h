#pragma once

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
};

using EventSink = std::function<void(const Event&)>;

}  // namespace subfield
