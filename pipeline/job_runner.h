#pragma once

#include "subfield/geometry/jobs/certificate.h"
#include "subfield/pipeline/event.h"
#include "subfield/pipeline/plan.h"

namespace subfield {

struct JobResult {
  /// The failure of the earliest stage that had one, with its name; empty if there was none.
  std::string error;
  /// That failure as it was thrown.
  std::exception_ptr exception;
  /// If the job stores nothing: that of all its stages, and the result of the last.
  Certificate certificate;
  Record last;
};

/// Runs the stages that the plan has a reason for, in this process: up to `lanes` at once, each written while the next
/// computes. Results pass on in memory and are dropped after their last use; a stage that is reused is read only if it
/// is needed, and computed again if it proves damaged. A failure stops only the stages that depend on it. Events come
/// from any thread, one at a time.
JobResult run_job(const Job& job, const Plan& plan, int lanes, const EventSink& sink);

/// A stage's headline metrics in one line.
std::string key_figures(const StageType& type, const Record& record);

}  // namespace subfield
