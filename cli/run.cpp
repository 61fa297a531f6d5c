#include <algorithm>
#include <csignal>
#include <sstream>
#include <utility>

#include <fmt/format.h>

#include "command.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/pipeline/batch.h"
#include "subfield/pipeline/leftovers.h"
#include "subfield/pipeline/summary.h"
#include "subfield/pipeline/table.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/stages/support/registry.h"
#include "time_limit.h"

namespace subfield {
namespace {

/// I is taken modulo K, so that job arrays may count from 0 or from 1.
Shard shard_of(const std::string& shard) {
  std::istringstream fields(shard);
  std::int64_t index = -1;
  std::int64_t count = 0;
  char slash = 0;
  if (!(fields >> index >> slash >> count) || !fields.eof() || slash != '/' || count < 1 || index < 0 ||
      index > count) {
    throw UsageError(fmt::format("--shard needs I/K with I from 1 to K, or from 0 to K - 1, not \"{}\"", shard));
  }
  return {static_cast<std::size_t>(index % count), static_cast<std::size_t>(count)};
}

void add_plan(std::vector<Words>& rows, const Job& job, const Plan& plan) {
  for (std::size_t i = 0; i < job.stages.size(); ++i) {
    if (plan.selected[i])
      rows.push_back({printable(job.name), job.stages[i].name,
                      plan.reasons[i].empty() ? "up to date" : "would run: " + plan.reasons[i]});
  }
}

int dry_run(const JobList& jobs, const BatchOptions& options) {
  constexpr std::size_t rows_at_once = 10'000;
  claims_of(jobs);
  int status = exit_status::done;
  std::vector<Words> rows{{"job", "stage", "plan"}};
  for (std::size_t i = 0; i < options.shard.size_among(jobs.size()); ++i) {
    try {
      const Job job = jobs[options.shard[i]];
      add_plan(rows, job, make_plan(job, options.run));
    } catch (const Error& error) {
      tell(fmt::format("error: {}", error.what()));
      status = exit_status::failed;
    }
    if (rows.size() >= rows_at_once) print(format_table(std::exchange(rows, {})));
  }
  print(format_table(rows));
  for (const Path& folder : stale_jobs(jobs))
    tell(fmt::format("{} is of a job that is no longer in the config; --prune removes it", folder.string()));
  return status;
}

/// Has the last stage that sums up a batch do so, if there is any job to sum up. False if that fails.
bool sum_up(const Config& config, Progress& progress) {
  const auto last = std::find_if(config.stages.rbegin(), config.stages.rend(),
                                 [](const Stage& stage) { return stage.type->after_batch != nullptr; });
  if (last == config.stages.rend() || !holds_jobs(config.output)) return true;
  try {
    for (const std::string& warning : last->type->after_batch(config.output, last->name)) progress.warn(warning);
    return true;
  } catch (const Error& error) {
    tell(fmt::format("error: {}", error.what()));
    return false;
  }
}

int run_config(const Arguments& arguments) {
  constexpr double usable_memory = 0.8;
  Config config = load_config(arguments.text("CONFIG"), stage_registry(), arguments.all("set"));
  const BatchOptions options{.run = {arguments.has("until") ? arguments.text("until") : "", arguments.all("force")},
                             .shard = arguments.has("shard") ? shard_of(arguments.text("shard")) : Shard(),
                             .jobs = arguments.cores(arguments.has("jobs") ? "jobs" : "threads"),
                             .threads = arguments.cores("threads"),
                             .memory = usable_memory * memory_limit(),
                             .time_limit = arguments.has("time-limit") ? time_limit_of(arguments) : config.time_limit,
                             .prune = arguments.has("prune")};
  const int memory_status = arguments.memory_status();
  for (const char* option : {"until", "force"}) {
    for (const std::string& name : arguments.all(option)) find_stage(config.stages, name);
  }
  const JobList jobs(std::move(config));
  if (arguments.has("dry-run")) return dry_run(jobs, options);

  Progress progress(static_cast<int>(options.shard.size_among(jobs.size())), arguments.has("quiet"));
  const BatchOutcome outcome = run_batch(jobs, options, progress);
  if (outcome.signal != 0) {
    progress.tell("interrupted; the stages that were finished are kept, and the same command goes on from them");
    std::raise(outcome.signal);
  }
  const bool is_summed_up = sum_up(jobs.config(), progress);
  const int failures = progress.finish();
  if (outcome.out_of_memory) return memory_status;
  if (failures > 0 || !is_summed_up) return exit_status::failed;
  return outcome.uncertified > 0 ? exit_status::uncertified : exit_status::done;
}

}  // namespace

Command run_command() {
  return {"run",
          "Run a config's stages on each of its inputs, reusing what is current",
          {"CONFIG"},
          {{"set", "KEY=VALUE", "Override stage.parameter, inputs, output or time_limit; may be repeated", true},
           {"until", "STAGE", "Run only this stage and those that it needs"},
           {"force", "STAGE", "Compute this stage even if it is current; may be repeated", true},
           {"dry-run", "", "Say which stages would run and why, and change nothing"},
           {"jobs,j", "J", "Jobs or branches side by side (as many as threads)"},
           {"threads", "T", "Threads in all (all cores)"},
           {"shard", "I/K", "Run every K-th job; I counts from 0 or from 1"},
           {"prune", "", "Remove the files of stages and jobs that are no longer in the config"},
           {"memory-status", "N", "Exit with N and not 1 if a job ran out of memory, so that a scheduler can retry it"},
           {"quiet,q", "", "Print only warnings and errors"}},
          run_config,
          /*forks=*/true};
}

}  // namespace subfield
