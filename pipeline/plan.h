#pragma once

#include "subfield/pipeline/file_claims.h"
#include "subfield/pipeline/job_status.h"

namespace subfield {

struct RunOptions {
  /// Only this stage and those that it needs; all if empty.
  std::string until = {};
  /// Stages to compute even if their files are current.
  Words force = {};

  bool forces(const Stage& stage) const;
};

/// What a stage's result depends on.
struct Identity {
  /// Hashes the type, its version, the parameters, the content of the files read and the inputs' keys.
  std::string key;
  /// As in `Provenance`.
  std::map<std::string, std::string> inputs;
  /// The stamps that those files had before they were hashed. They show an edit even once it has been undone.
  std::string stamps = {};
};

struct Plan {
  std::vector<Identity> identities;
  std::vector<bool> selected;
  /// Why each stage must run; empty if it need not, or is not selected.
  Words reasons;
  /// What is wrong with the first stage that is neither selected nor current; empty if there is none.
  std::string left_undone = {};
  /// The job's own files; and in a batch, those of the other jobs.
  FileClaims claims = {};
  const FileClaims* batch_claims = nullptr;
  /// The result of the first stage, if that is in memory already. It then needs no reason to run, and no file.
  std::optional<Record> start = {};

  bool has_work() const;
};

/// Reads the job's input files, but of its stage files only the seals, unless they have changed.
/// Throws InputError if an input cannot be read, and UsageError if the job would overwrite one.
Plan make_plan(const Job& job, const RunOptions& options);

/// Whether a file that the stage reads has changed since the plan was made. Its key may then not be of what it read.
bool files_have_changed(const Job& job, const Plan& plan, int stage);

/// Whether the stage needs one that is to run the user's program. No stored result of it can then be trusted.
bool follows_running_program(const Job& job, const Plan& plan, int stage);

/// Looks at the stage files again.
void refresh_plan(Plan& plan, const Job& job, const RunOptions& options);

/// With the plan's keys. The plan may be empty.
JobStatus status_of(const Job& job, const Plan& plan, std::string state, std::string error = {});

/// For a job whose plan has been carried out: flushes its files, and then records it as done, with its certificate.
/// Throws an Error if one of them is not there.
void record_success(const Job& job, const Plan& plan);

}  // namespace subfield
