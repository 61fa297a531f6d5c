#pragma once

#include <thread>

#include "command.h"
#include "subfield/geometry/runtime/interruption.h"

namespace subfield {

/// Every command has it.
Option time_limit_option();

/// In seconds; 0 for none. Throws UsageError.
double time_limit_of(const Arguments& arguments);

/// While it lives, a job on this thread ends its search in good time. If nothing is written by the limit, it ends the
/// process with an error that starts with the `subject`, wherever the work is.
class TimeLimit {
 public:
  TimeLimit(double seconds, const std::string& subject);

 private:
  BoundedScope scope_;
  std::jthread watch_;
};

}  // namespace subfield
