#include "jobs.h"

#include "subfield/formats/results/provenance.h"
#include "subfield/stages/support/chain.h"
#include "subfield/stages/support/export_options.h"
#include "subfield/stages/support/registry.h"

namespace subfield::python {
namespace {

/// Keeps what a command would print.
Record run_quietly(Chain chain) {
  Words notes;
  Words warnings;
  JobResult result = chain.run([&](const Event& event) {
    if (event.kind == Event::Kind::note) notes.push_back(event.text);
    if (event.kind == Event::Kind::warning) warnings.push_back(event.text);
  });
  if (result.exception) std::rethrow_exception(result.exception);
  put_messages(result.last, notes, warnings);
  return std::move(result.last);
}

void apply(const Settings& settings, Stage& stage) {
  for (const auto& [name, setting] : settings) {
    const auto* array = std::get_if<Dataset>(&setting);
    array != nullptr ? stage.set_file(name, *array) : stage.set(name, std::get<Value>(setting));
  }
}

}  // namespace

Record import_file(const Path& path, const Settings& settings) {
  require_readable(path);
  Chain chain(path);
  apply(settings, chain.last());
  return run_quietly(std::move(chain));
}

Record run_steps(const Record& start, const std::vector<Step>& steps) {
  Chain chain(start);
  for (const auto& [type, settings, inputs] : steps) apply(settings, chain.add(type, type, inputs));
  return run_quietly(std::move(chain));
}

ExportOptions export_options_of(const Settings& settings) {
  Stage stage("export", find_type(stage_registry(), "export"));
  apply(settings, stage);
  return export_options(stage.parameters, {});
}

}  // namespace subfield::python
