#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "command.h"
#include "subfield/formats/io/json.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/pipeline/plan.h"
#include "subfield/stages/support/registry.h"

namespace subfield {
namespace {

bool is_done(const Job& job) {
  try {
    const std::optional<JobStatus> status = read_status(job.folder);
    return status && status->state == "done" && !make_plan(job, {}).has_work();
  } catch (const Error&) {
    return false;
  }
}

int run_jobs(const Arguments& arguments) {
  constexpr double bytes_per_thread = 250e6;  // Smaller jobs are over before a second thread helps.
  constexpr double most_threads = 8;
  const JobList jobs(load_config(arguments.text("CONFIG"), stage_registry(), arguments.all("set")));
  claims_of(jobs);  // A config that `run` would refuse is not worth a queue.
  // A million jobs are printed one by one.
  print(fmt::format(R"({{"output": {}, "time_limit": {}, "jobs": [)",
                    json_text(absolute(jobs.config().output).string()), jobs.config().time_limit));
  MemoryEstimator estimator;
  for (std::size_t i = 0; i < jobs.size() && std::ferror(stdout) == 0; ++i) {
    const Job job = jobs[i];
    const double memory = estimator.peak_of(job);
    print(i == 0 ? "\n  " : ",\n  ");
    print(json_text({{"name", job.name},
                     {"shard", fmt::format("{}/{}", i, jobs.size())},
                     {"threads", std::lround(std::min(most_threads, std::ceil(memory / bytes_per_thread)))},
                     {"memory_mb", std::llround(std::ceil(memory / 1e6))},
                     {"after", i == job.family ? Json() : Json(job.family)},
                     {"done", !arguments.has("no-status") && is_done(job)}}));
  }
  print("\n]}\n");
  return exit_status::done;
}

}  // namespace

Command jobs_command() {
  return {"jobs",
          "Print a config's jobs as JSON, with their shards, threads and memory, for a cluster's scheduler",
          {"CONFIG"},
          {{"set", "KEY=VALUE", "As for run", true},
           {"no-status", "", "Do not hash the inputs to find which jobs are done"}},
          run_jobs};
}

}  // namespace subfield
