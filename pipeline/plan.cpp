#include "subfield/pipeline/plan.h"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/hdf5/seal.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/hash.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

std::string member(const std::string& name, const std::string& json) { return json_string(name) + ": " + json; }

bool has_member(const std::string& object, const std::string& text) {
  return object.find(text + ",") != std::string::npos || object.ends_with(text + "}");
}

Identity identify(const Job& job, const Stage& stage, const std::vector<Identity>& earlier) {
  std::string hashed = fmt::format("{} {}", stage.type->name, stage.type->version);
  Words inputs;
  const auto add_file = [&](const std::string& role, const Path& path) {
    const std::string hash = hash_file(path);
    // The extension decides how the content is read.
    hashed += fmt::format("\n{} {} {}", role, format_of(path), hash);
    inputs.push_back(member("file:" + role, json_string(hash)));
  };
  if (stage.inputs.empty()) add_file("input", job.input);
  if (stage.type->side_files != nullptr) {
    int count = 0;
    for (const Path& path : stage.type->side_files(job.input)) add_file(fmt::format("side_{}", count++), path);
  }
  for (const Parameter& parameter : stage.type->parameters) {
    if (const auto path = stage.parameters.file(parameter.name); path && parameter.type != Parameter::Type::output) {
      add_file(parameter.name, *path);
    } else if (stage.parameters.has(parameter.name)) {
      hashed += "\n" + member(parameter.name, to_json(stage.parameters.values.at(parameter.name)));
    }
  }
  for (const int input : stage.inputs) {
    hashed += "\n" + earlier[input].key;
    inputs.push_back(member(job.stages[input].name, json_string(earlier[input].key)));
  }
  return {hash_text(hashed), fmt::format("{{{}}}", fmt::join(inputs, ", "))};
}

/// What differs between the stage and the record that an earlier run left.
std::string explain_change(const Job& job, int index, const Plan& plan, const Record& old) {
  const Stage& stage = job.stages[index];
  if (old.text("stage_type") != stage.type->name)
    return fmt::format("its type changed from {}", printable(old.text("stage_type")));
  for (const auto& [name, value] : stage.parameters.values) {
    if (!has_member(old.text("parameters"), member(name, to_json(value))))
      return fmt::format("parameter {} changed to {}", name, to_json(value));
  }
  if (old.text("parameters") != stage.parameters.json()) return "a parameter was removed";
  for (const int input : stage.inputs) {
    if (old.text("inputs").find(plan.identities[input].key) == std::string::npos)
      return fmt::format("its input \"{}\" changed", job.stages[input].name);
  }
  if (old.text("inputs") == plan.identities[index].inputs) return "its algorithm changed";
  const bool has_side_files =
      (old.text("inputs") + plan.identities[index].inputs).find("file:side_") != std::string::npos;
  return stage.inputs.empty() ? fmt::format("the content of {}{} changed", printable(job.input.string()),
                                            has_side_files ? ", or of a file that it names," : "")
                              : "the content of a file that it reads changed";
}

std::string reason_to_run(const Job& job, int index, const Plan& plan) {
  if (job.folder.empty()) return "it is not stored";
  const Path file = job.file_of(index);
  std::error_code error;
  if (!std::filesystem::exists(file, error)) return "its file is missing";
  const bool current = holds_key(file, plan.identities[index].key);
  if (current && !job.stages[index].type->writes_files) return "";
  try {
    const Record old = read_record(file, {.scalars_only = true});
    if (!current)
      return old.text("key") == plan.identities[index].key ? "its file is damaged"
                                                           : explain_change(job, index, plan, old);
    for (const auto& [path, size] : listed_files(old, job.folder)) {
      if (std::filesystem::file_size(path, error) != size)
        return fmt::format("{} is {}", printable(path.filename().string()),
                           error ? "missing" : "not as it was written");
    }
    return old.text("job") == valid_utf8(job.name) ? "" : "its job has another name";
  } catch (const InputError&) {
    return "its file is damaged";
  }
}

}  // namespace

bool RunOptions::forces(const Stage& stage) const {
  return std::find(force.begin(), force.end(), stage.name) != force.end();
}

bool Plan::has_work() const {
  return std::any_of(reasons.begin(), reasons.end(), [](const std::string& reason) { return !reason.empty(); });
}

bool holds_key(const Path& file, const std::string& key) {
  try {
    const std::optional<Seal> seal = read_seal(file);
    if (!seal) return read_record(file).text("key") == key;
    return seal->key == key && (seal->untouched || is_intact(file, *seal));
  } catch (const InputError&) {
    return false;
  }
}

Plan make_plan(const Job& job, const RunOptions& options) {
  Plan plan{{}, std::vector(job.stages.size(), options.until.empty()), {}};
  if (!options.until.empty()) {
    for (const int i : with_ancestors(job.stages, find_stage(job.stages, options.until))) plan.selected[i] = true;
  }
  for (std::size_t i = 0; i < job.stages.size(); ++i) {
    try {
      plan.identities.push_back(identify(job, job.stages[i], plan.identities));
    } catch (const InputError&) {
      if (plan.selected[i]) throw;
      plan.identities.emplace_back();  // A stage that is not to run may still lack its files.
    }
  }
  refresh_plan(plan, job, options);
  return plan;
}

void refresh_plan(Plan& plan, const Job& job, const RunOptions& options) {
  plan.reasons.assign(job.stages.size(), "");
  for (int i = 0; i < std::ssize(job.stages); ++i) {
    if (plan.selected[i])
      plan.reasons[i] = options.forces(job.stages[i]) ? "it is forced" : reason_to_run(job, i, plan);
  }
}

std::string list_files(const std::vector<Path>& files, const Path& folder) {
  std::string lines;
  for (const Path& file : files) {
    lines += fmt::format("{} {}\n", file_size(file),
                         escape_url(absolute(file).lexically_proximate(absolute(folder)).string()));
  }
  return lines;
}

std::vector<std::pair<Path, std::uintmax_t>> listed_files(const Record& record, const Path& folder) {
  std::vector<std::pair<Path, std::uintmax_t>> files;
  std::istringstream lines(record.text("files"));
  std::string name;
  for (std::uintmax_t size = 0; lines >> size >> name;) files.emplace_back(folder / unescape_url(name), size);
  return files;
}

}  // namespace subfield
