#include "subfield/pipeline/plan.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/hash.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/within.h"
#include "subfield/pipeline/provenance.h"
#include "subfield/pipeline/stored_results.h"

namespace subfield {
namespace {

/// The files that it reads are added to `claims`.
Identity identify(const Job& job, const Stage& stage, const std::vector<Identity>& earlier, FileClaims& claims) {
  std::string hashed = fmt::format("{} {}", stage.type->name, stage.type->version);
  std::map<std::string, std::string> inputs;
  std::string stamps;
  const auto add_file = [&](const std::string& role, const Path& path) {
    stamps += stamp_of(path) + "\n";
    const std::string hash = hash_file(path);
    claims.add_input(path);
    // The extension decides how the content is read.
    hashed += fmt::format("\n{} {} {}", role, format_of(path), hash);
    inputs["file:" + role] = hash;
  };
  if (stage.inputs.empty() && !job.input.empty()) add_file("input", job.input);
  if (stage.type->side_files != nullptr && !job.input.empty()) {
    int count = 0;
    for (const Path& path : stage.type->side_files(job.input, stage.parameters))
      add_file(fmt::format("side_{}", count++), path);
  }
  for (const Parameter& parameter : stage.type->parameters) {
    if (const auto path = stage.parameters.file(parameter.name); path && parameter.may_be_read()) {
      add_file(parameter.name, *path);
    } else if (stage.parameters.has(parameter.name) && parameter.type != Parameter::Type::folder) {
      hashed += fmt::format("\n\"{}\": {}", parameter.name, as_written(stage.parameters.values.at(parameter.name)));
    }
    int count = 0;
    for (const Path& path : stage.parameters.listed_files(parameter.name))
      add_file(fmt::format("{}_{}", parameter.name, count++), path);
  }
  for (const int input : stage.inputs) {
    hashed += "\n" + earlier[input].key;
    if (stage.type->runs_program) hashed += " " + job.stages[input].name;  // The program gets it by that name.
    inputs[job.stages[input].name] = earlier[input].key;
  }
  return {hash_text(hashed), inputs, stamps};
}

/// What differs between the stage and the record that an earlier run left.
std::string explain_change(const Job& job, int index, const Plan& plan, const Record& old) {
  const Stage& stage = job.stages[index];
  const auto [steps, old_inputs] = get_provenance(old);
  if (steps.empty()) return "its file is damaged";
  if (steps.back().type != stage.type->name)
    return fmt::format("its type changed from {}", printable(steps.back().type));
  const Json& was = steps.back().parameters;
  const Json now = json_of(stage.parameters);
  for (const auto& [name, value] : stage.parameters.values) {
    if (!was.contains(name) || was[name] != now[name])
      return fmt::format("parameter {} changed to {}", name, as_written(value));
  }
  if (was != now) return "a parameter was removed";
  for (const int input : stage.inputs) {
    if (std::ranges::count(old_inputs, plan.identities[input].key, [](const auto& entry) { return entry.second; }) == 0)
      return fmt::format("its input \"{}\" changed", job.stages[input].name);
  }
  const std::map<std::string, std::string>& inputs = plan.identities[index].inputs;
  if (old_inputs == inputs) return "its algorithm changed";
  const bool has_side_files = std::max(old_inputs.size(), inputs.size()) > 1;
  return stage.inputs.empty() ? fmt::format("the content of {}{} changed", printable(job.input.string()),
                                            has_side_files ? ", or of a file that it names," : "")
                              : "the content of a file that it reads changed";
}

std::string reason_to_run(const Job& job, int index, const Plan& plan, const StoredResults& stored) {
  if (job.folder.empty()) return "it is not stored";
  const Path file = job.file_of(index);
  const std::string& key = plan.identities[index].key;
  if (std::error_code ignored; !std::filesystem::exists(file, ignored)) return "its file is missing";
  if (!stored.holds_key(file, key)) {
    const std::optional<Record> old = try_header(file);
    return !old || old->text("key") == key ? "its file is damaged" : explain_change(job, index, plan, *old);
  }
  if (!job.stages[index].type->writes_files) return "";
  try {
    const Record old = read_record(file, {.scalars_only = true});
    if (std::string flaw = stored.flaw_of_written_files(old); !flaw.empty()) return flaw;
    return old.text("job") == valid_utf8(job.name) ? "" : "its job has another name";
  } catch (const InputError&) {
    return "its file is damaged";
  }
}

/// That of all its stages, or of the selected ones if some are left undone. A job that was done with the same keys has
/// it already.
void add_certificate(const Job& job, const Plan& plan, JobStatus& status) {
  if (const auto old = read_status(job.folder);
      old && old->state == "done" && old->stages == status.stages && status.state == "done") {
    status.certified = old->certified;
    status.fault = old->fault;
    return;
  }
  Certificate certificate;
  for (int i = 0; i < std::ssize(job.stages); ++i) {
    if (plan.selected[i] || plan.left_undone.empty())
      certificate &= get_certificate(read_record(job.file_of(i), {.scalars_only = true}));
  }
  if (!certificate.empty()) status.certified = certificate.holds();
  status.fault = certificate.fault();
}

}  // namespace

bool RunOptions::forces(const Stage& stage) const {
  return std::find(force.begin(), force.end(), stage.name) != force.end();
}

bool Plan::has_work() const {
  return std::any_of(reasons.begin(), reasons.end(), [](const std::string& reason) { return !reason.empty(); });
}

Plan make_plan(const Job& job, const RunOptions& options) {
  Plan plan{{}, std::vector(job.stages.size(), options.until.empty()), {}};
  if (!options.until.empty()) {
    for (const int i : with_ancestors(job.stages, find_stage(job.stages, options.until))) plan.selected[i] = true;
  }
  for (std::size_t i = 0; i < job.stages.size(); ++i) {
    try {
      within(fmt::format("{}: stage \"{}\"", job.input.string(), job.stages[i].name),
             [&] { job.stages[i].check_texts(); });
      plan.identities.push_back(identify(job, job.stages[i], plan.identities, plan.claims));
    } catch (const InputError&) {
      if (plan.selected[i]) throw;
      plan.identities.emplace_back();  // A stage that is not to run may still lack its files.
    }
  }
  plan.claims.add_outputs_of(job);
  refresh_plan(plan, job, options);
  return plan;
}

bool files_have_changed(const Job& job, const Plan& plan, int stage) {
  const Identity& planned = plan.identities[stage];
  if (planned.stamps.empty()) return false;
  try {
    FileClaims unused;
    const Identity now = identify(job, job.stages[stage], plan.identities, unused);
    return now.key != planned.key || now.stamps != planned.stamps;
  } catch (const InputError&) {
    return true;  // One has gone.
  }
}

bool follows_running_program(const Job& job, const Plan& plan, int stage) {
  const auto runs_program = [&](int i) {
    return i != stage && job.stages[i].type->runs_program && !plan.reasons[i].empty();
  };
  return std::ranges::any_of(with_ancestors(job.stages, stage), runs_program);
}

void refresh_plan(Plan& plan, const Job& job, const RunOptions& options) {
  constexpr const char* after_program = "a program before it runs again";
  const StoredResults stored(job.folder);
  plan.reasons.assign(job.stages.size(), "");
  plan.left_undone.clear();
  for (int i = 0; i < std::ssize(job.stages); ++i) {
    if (plan.selected[i]) {
      plan.reasons[i] = options.forces(job.stages[i]) ? "it is forced" : reason_to_run(job, i, plan, stored);
      if (plan.reasons[i].empty() && follows_running_program(job, plan, i)) plan.reasons[i] = after_program;
    } else if (plan.left_undone.empty()) {
      const std::string reason =
          follows_running_program(job, plan, i) ? after_program : reason_to_run(job, i, plan, stored);
      if (!reason.empty())
        plan.left_undone = fmt::format("stage \"{}\" has yet to run, as {}", job.stages[i].name, reason);
    }
  }
}

JobStatus status_of(const Job& job, const Plan& plan, std::string state, std::string error) {
  JobStatus status = status_of(job, std::move(state), std::move(error));
  for (std::size_t i = 0; i < plan.identities.size(); ++i)
    status.stages.emplace_back(job.stages[i].name, plan.identities[i].key);
  return status;
}

void record_success(const Job& job, const Plan& plan) {
  for (int i = 0; i < std::ssize(job.stages); ++i) {
    if (plan.selected[i] && !identity_of(job.file_of(i)))
      throw Error(fmt::format("{}: the job has ended, but this file is missing", job.file_of(i).string()));
  }
  JobStatus status = status_of(job, plan, plan.left_undone.empty() ? "done" : "unfinished", plan.left_undone);
  add_certificate(job, plan, status);
  if (has_status(job.folder, status)) return;
  if (plan.left_undone.empty()) flush_results(job);
  write_status(job.folder, status);
}

}  // namespace subfield
