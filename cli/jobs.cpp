#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "command.h"
#include "subfield/formats/io/escape.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/job_folder.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/stages/support/registry.h"

namespace subfield {
namespace {

bool is_done(const Job& job) {
  try {
    const std::optional<JobStatus> status = read_status(job.folder);
    return status && status->state == "done" && !make_plan(job, {}).has_work();
  } catch (const InputError&) {
    return false;
  }
}

int run_jobs(const Arguments& arguments) {
  constexpr double bytes_per_thread = 250e6;  // Smaller jobs are over before a second thread helps.
  constexpr double most_threads = 8;
  const Config config = load_config(arguments.text("CONFIG"), stage_registry(), arguments.all("set"));
  const std::vector<Job> jobs = make_jobs(config);
  Words rows;
  std::size_t first_of_family = 0;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    if (jobs[i].family != jobs[first_of_family].family) first_of_family = i;
    const double memory = estimate_memory(jobs[i]);
    rows.push_back(fmt::format(
        R"({{"name": {}, "shard": "{}/{}", "threads": {:.0f}, "memory_mb": {:.0f}, "after": {}, "done": {}}})",
        json_string(jobs[i].name), i, jobs.size(), std::min(most_threads, std::ceil(memory / bytes_per_thread)),
        std::ceil(memory / 1e6), i == first_of_family ? "null" : std::to_string(first_of_family),
        !arguments.has("no-status") && is_done(jobs[i])));
  }
  print(fmt::format("{{\"output\": {}, \"time_limit\": {}, \"jobs\": [\n  {}\n]}}\n",
                    json_string(absolute(config.output).string()), config.time_limit, fmt::join(rows, ",\n  ")));
  return exit_status::done;
}

}  // namespace

Command jobs_command() {
  return {"jobs",
          "Print a config's jobs as JSON, with their shards, threads and memory, for a cluster's scheduler",
          {"CONFIG"},
          {{"set", "KEY=VALUE", "As for run", true},
           {"no-status", "", "Do not read the inputs to find which jobs are done"}},
          run_jobs};
}

}  // namespace subfield
