#include <algorithm>
#include <csignal>
#include <sstream>

#include <fmt/format.h>

#include "command.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/pipeline/batch.h"
#include "subfield/pipeline/table.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/stages/support/registry.h"

namespace subfield {
namespace {

/// I is taken modulo K, so that job arrays may count from 0 or from 1.
std::vector<Job> shard_of(std::vector<Job> jobs, const std::string& shard) {
  std::istringstream fields(shard);
  std::int64_t index = -1;
  std::int64_t count = 0;
  char slash = 0;
  if (!(fields >> index >> slash >> count) || !fields.eof() || slash != '/' || count < 1 || index < 0 ||
      index > count) {
    throw UsageError(fmt::format("--shard needs I/K with I from 1 to K, or from 0 to K - 1, not \"{}\"", shard));
  }
  std::vector<Job> kept;
  for (std::int64_t i = index % count; i < std::ssize(jobs); i += std::min(count, std::ssize(jobs)))
    kept.push_back(std::move(jobs[i]));
  return kept;
}

int dry_run(const std::vector<Job>& jobs, const RunOptions& options) {
  int status = exit_status::done;
  std::vector<Words> rows{{"job", "stage", "plan"}};
  for (const Job& job : jobs) {
    try {
      const Plan plan = make_plan(job, options);
      for (std::size_t i = 0; i < job.stages.size(); ++i) {
        if (plan.selected[i])
          rows.push_back({printable(job.name), job.stages[i].name,
                          plan.reasons[i].empty() ? "up to date" : "would run: " + plan.reasons[i]});
      }
    } catch (const InputError& error) {
      tell(fmt::format("error: {}", error.what()));
      status = exit_status::failed;
    }
  }
  print(format_table(rows));
  return status;
}

int run_config(const Arguments& arguments) {
  constexpr double usable_memory = 0.8;
  const Config config = load_config(arguments.text("CONFIG"), stage_registry(), arguments.all("set"));
  BatchOptions options{.run = {arguments.has("until") ? arguments.text("until") : "", arguments.all("force")},
                       .jobs = arguments.cores(arguments.has("jobs") ? "jobs" : "threads"),
                       .threads = arguments.cores("threads"),
                       .memory = usable_memory * memory_limit(),
                       .time_limit = config.time_limit,
                       .prune = arguments.has("prune")};
  for (const char* option : {"until", "force"}) {
    for (const std::string& name : arguments.all(option)) find_stage(config.stages, name);
  }
  std::vector<Job> jobs = make_jobs(config);
  if (arguments.has("shard")) jobs = shard_of(std::move(jobs), arguments.text("shard"));
  if (arguments.has("dry-run")) return dry_run(jobs, options.run);

  Progress progress(static_cast<int>(jobs.size()), arguments.has("quiet"));
  if (const int signal = run_batch(jobs, options, progress); signal != 0) {
    progress.tell("interrupted; the stages that were finished are kept, and the same command goes on from them");
    std::raise(signal);
  }
  int status = exit_status::done;
  const auto last = std::find_if(config.stages.rbegin(), config.stages.rend(),
                                 [](const Stage& stage) { return stage.type->after_batch != nullptr; });
  try {
    if (last != config.stages.rend() && !jobs.empty()) last->type->after_batch(config.output, last->name);
  } catch (const Error& error) {
    tell(fmt::format("error: {}", error.what()));
    status = exit_status::failed;
  }
  return progress.finish() > 0 ? exit_status::failed : status;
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
           {"prune", "", "Remove the files of stages that are no longer in the config"},
           {"quiet,q", "", "Print only warnings and errors"}},
          run_config};
}

}  // namespace subfield
