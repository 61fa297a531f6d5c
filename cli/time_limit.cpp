#include "time_limit.h"

#include <condition_variable>
#include <cstdlib>
#include <mutex>

#include <fmt/format.h>

#include "subfield/formats/io/files.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {

Option time_limit_option() {
  return {"time-limit", "SECONDS",
          "End by then, with the best certified result so far or else with an error; for a config, each job"};
}

double time_limit_of(const Arguments& arguments) {
  if (!arguments.has("time-limit")) return 0;
  const double seconds = arguments.real("time-limit", "a number of seconds");
  if (seconds < 0 || seconds > longest_time_limit)
    throw UsageError(fmt::format("--time-limit must be from 0, for none, to {:g}, not {}", longest_time_limit,
                                 arguments.text("time-limit")));
  return seconds;
}

TimeLimit::TimeLimit(double seconds, const std::string& subject)
    : scope_(Bounds::current().with_time_limit(seconds)), watch_([=](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any().wait_for(lock, stop, std::chrono::duration<double>(seconds),
                                               [] { return false; });
        if (stop.stop_requested() || !abandon_outputs()) return;
        tell(fmt::format("error: {}: it ran past the time limit of {:g} s, and nothing was written", subject, seconds));
        std::_Exit(exit_status::failed);
      }) {}

}  // namespace subfield
