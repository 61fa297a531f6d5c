#include "subfield/pipeline/file_claims.h"

#include <fmt/format.h>

#include "subfield/pipeline/job_status.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

std::size_t hash_of_path(const Path& real) { return std::hash<std::string>()(real.native()); }

struct ClaimedOutput {
  Path path;
  Path real;
  /// Null for the job's own status and log.
  const Stage* stage = nullptr;
  /// Null for the stage's own file.
  const Parameter* parameter = nullptr;
};

std::vector<ClaimedOutput> outputs_of(const Job& job, const Path& real_folder) {
  std::vector<ClaimedOutput> outputs;
  const auto add_in_folder = [&](const Path& name, const Stage* stage) {
    if (!job.folder.empty()) outputs.push_back({job.folder / name, real_path(name, real_folder), stage});
  };
  for (const char* name : {status_file_name, log_file_name}) add_in_folder(name, nullptr);
  for (const Stage& stage : job.stages) add_in_folder(stage.name + ".h5", &stage);
  for (const Stage& stage : job.stages) {
    for (const Parameter& parameter : stage.type->parameters) {
      const auto path = stage.parameters.file(parameter.name);
      if (path && parameter.type == Parameter::Type::output)
        outputs.push_back({*path, real_path(*path), &stage, &parameter});
    }
  }
  return outputs;
}

[[noreturn]] void refuse_claim(const Job& job, const ClaimedOutput& output, const char* what) {
  if (job.folder.empty()) throw UsageError(fmt::format("{} is {}; write to another file", output.path.string(), what));
  throw UsageError(fmt::format("{} would write {}, which is {}; change {}",
                               output.stage != nullptr ? fmt::format("stage \"{}\"", output.stage->name) : "the job",
                               output.path.string(), what,
                               output.parameter != nullptr ? "its " + output.parameter->name : "the output folder"));
}

}  // namespace

void FileClaims::add_input(const Path& path) {
  input_paths_.insert(hash_of_path(real_path(path)));
  if (const auto identity = identity_of(path)) input_files_.insert(*identity);
}

void FileClaims::add_inputs_of(const Job& job) {
  add_input(job.input);
  for (const Stage& stage : job.stages) {
    for (const Parameter& parameter : stage.type->parameters) {
      const auto path = stage.parameters.file(parameter.name);
      if (path && parameter.may_be_read()) add_input(*path);
      for (const Path& listed : stage.parameters.listed_files(parameter.name)) add_input(listed);
    }
  }
}

void FileClaims::add_outputs_of(const Job& job, Remember remember) {
  const Path real_folder = real_path(job.folder);
  std::unordered_set<std::size_t> own;
  for (const ClaimedOutput& output : outputs_of(job, real_folder)) {
    if (is_real_input(output.real)) refuse_claim(job, output, "an input");
    const std::size_t hash = hash_of_path(output.real);
    const auto writer = outputs_.find(hash);
    if (!own.insert(hash).second) refuse_claim(job, output, "another stage's file");
    if (writer != outputs_.end() && writer->second != job.number) refuse_claim(job, output, "another job's file");
    if (remember == Remember::all || !lies_within(output.real, real_folder)) outputs_.emplace(hash, job.number);
  }
}

bool FileClaims::is_real_input(const Path& real) const {
  const std::optional<FileIdentity> identity = identity_of(real);
  return input_paths_.contains(hash_of_path(real)) || (identity && input_files_.contains(*identity));
}

bool FileClaims::is_claimed(const Path& path) const {
  const Path real = real_path(path);
  return outputs_.contains(hash_of_path(real)) || is_real_input(real);
}

FileClaims claims_of(const JobList& jobs) {
  FileClaims claims;
  claims.add_input(jobs.config().file);
  const std::vector<std::size_t> numbers = jobs.representatives();
  for (const std::size_t number : numbers) claims.add_inputs_of(jobs[number]);
  for (const std::size_t number : numbers) claims.add_outputs_of(jobs[number]);
  return claims;
}

}  // namespace subfield
