#include "jobs.h"

#include "records.h"
#include "subfield/stages/support/export_options.h"
#include "subfield/stages/support/registry.h"

namespace subfield::python {
namespace {

/// Keeps what a command would print.
class QuietRunner : public ChainRunner {
 public:
  JobResult run(Chain chain) override {
    const std::string last = chain.last().name;
    return run_until(std::move(chain), last);
  }

  JobResult run_until(Chain chain, const std::string& name) override {
    const Plan plan = chain.plan_until(name);
    if (!plan.has_work()) return {"", nullptr, {}, plan.given.begin()->second};
    Words warnings;
    JobResult result = run_job(chain.job(), plan, 1, [&](const Event& event) {
      if (event.kind == Event::Kind::note) notes_.push_back(event.text);
      if (event.kind == Event::Kind::warning) warnings.push_back(event.text);
    });
    // The warnings of an attempt that is given up do not concern the result.
    result.last = with_messages(std::move(result.last), notes_, warnings);
    return result;
  }

  void tell(const std::string& line) override { notes_.push_back(line); }

 private:
  Words notes_;
};

Record record_of(JobResult result) {
  if (result.exception) std::rethrow_exception(result.exception);
  return std::move(result.last);
}

void apply(const Settings& settings, Stage& stage) {
  for (const auto& [name, setting] : settings) {
    const auto* array = std::get_if<Dataset>(&setting);
    array != nullptr ? stage.set_file(name, *array) : stage.set(name, std::get<Value>(setting));
  }
}

Record run_extended(const Record& start, const std::function<void(Chain&)>& extend) {
  Chain chain(start);
  extend(chain);
  return record_of(QuietRunner().run(chain));
}

}  // namespace

Record import_file(const Path& path, const Settings& settings) {
  require_readable(path);
  Chain chain(path);
  apply(settings, chain.last());
  return record_of(QuietRunner().run(chain));
}

Record run_steps(const Record& start, const std::vector<Step>& steps) {
  return run_extended(start, [&](Chain& chain) {
    for (const auto& [type, settings, inputs] : steps)
      apply(settings, inputs.empty() ? chain.add(type, type) : chain.add(type, type, inputs));
  });
}

Record fit_faithful_cage(const Record& mesh) { return run_extended(mesh, add_faithful_cage); }

Record run_recipe(const Record& mesh, const ParamRecipe& recipe) {
  return run_extended(mesh, [&](Chain& chain) { add_param_stages(chain, recipe); });
}

Record run_recipe(const Record& mesh, const UnwrapRecipe& recipe) {
  return run_extended(mesh, [&](Chain& chain) { add_unwrap_stages(chain, recipe); });
}

Record run_recipe(const Record& mesh, const QuadsRecipe& recipe) {
  QuietRunner runner;
  return record_of(run_quads_recipe(Chain(mesh), recipe, runner));
}

ExportOptions export_options_of(const Settings& settings) {
  Stage stage("export", find_type(stage_registry(), "export"));
  apply(settings, stage);
  return export_options(stage.parameters, {});
}

}  // namespace subfield::python
