#include "chain.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>

#include <fmt/format.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/pipeline/progress.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/stages/support/registry.h"

namespace subfield {

Chain::Chain(const Path& input) : job_{stem_of(input), input} {}

Stage& Chain::add(const std::string& name, const std::string& type) {
  const int count = static_cast<int>(job_.stages.size());
  return job_.stages.emplace_back(name, find_type(stage_registry(), type),
                                  count == 0 ? std::vector<int>() : std::vector{count - 1});
}

Stage& Chain::add(const std::string& name, const std::string& type, const std::string& second_input) {
  const int input = find_stage(job_.stages, second_input);
  Stage& stage = add(name, type);
  stage.inputs.push_back(input);
  return stage;
}

JobResult Chain::run(Telling telling) { return run_until(job_.stages.back().name, telling); }

JobResult Chain::run_until(const std::string& name, Telling telling) {
  using namespace std::chrono_literals;
  for (Stage& stage : job_.stages) {
    stage.locate_files([](const Parameter& parameter, const std::string& text) {
      if (parameter.type == Parameter::Type::output) OutputFile{text};  // Fails now, not after the work.
      return Path(text);
    });
  }
  require_input_fits(job_, Words(job_.stages.size(), "it is new"));  // Planning reads the whole file.
  Plan plan = make_plan(job_, {});
  const int last = find_stage(job_.stages, name);
  std::fill(plan.reasons.begin() + last + 1, plan.reasons.end(), "");
  if (resumed_) {
    std::fill_n(plan.reasons.begin(), resumed_->first + 1, "");
    plan.given.insert(*resumed_);
  }
  Progress progress(1, telling != Telling::everything);
  for (int i = 0; resumed_ && i <= resumed_->first; ++i) progress.count_as_done(job_, i);
  std::mutex mutex;
  std::jthread clock([&](const std::stop_token& stop) {
    std::condition_variable_any never;
    for (std::unique_lock lock(mutex); !never.wait_for(lock, stop, 200ms, [&] { return stop.stop_requested(); });)
      progress.tick();
  });
  JobResult result = run_job(job_, plan, 1, [&](const Event& event) {
    const std::scoped_lock lock(mutex);
    if (event.kind == Event::Kind::note && withheld_ && event.text.ends_with(*withheld_)) return;
    if (telling == Telling::messages && event.kind == Event::Kind::note) tell(job_.name + ": " + event.text);
    progress.add(job_, event);
  });
  clock = {};
  progress.end_job(job_, result.error);
  progress.finish(last + 1 == std::ssize(job_.stages));
  return result;
}

Option weld_option() {
  return {"weld", "DISTANCE", "Close gaps between open borders up to this wide (the file's rounding); 0 closes none"};
}

void add_import(Chain& chain, const Arguments& arguments) {
  Stage& import = chain.add("mesh", "import");
  if (!arguments.has("weld")) return;
  const double weld = arguments.real("weld", "a distance");
  if (weld < 0) throw UsageError(fmt::format("--weld must be 0 or more, not {}", arguments.text("weld")));
  import.set("weld", weld);
}

void refuse_overwriting(const Path& input, const Path& output) {
  if (is_same_file(input, output))
    throw UsageError(fmt::format("{} is the input; write to another file", output.string()));
}

}  // namespace subfield
