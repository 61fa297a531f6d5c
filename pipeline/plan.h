#pragma once

#include "subfield/pipeline/job.h"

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
  /// JSON: each input stage's key, and each file's hash.
  std::string inputs;
};

struct Plan {
  std::vector<Identity> identities;
  std::vector<bool> selected;
  /// Why each stage must run; empty if it need not, or is not selected.
  Words reasons;
  /// Results that are in memory already, by stage. Those need no reason to run, and no file.
  std::map<int, Record> given = {};

  bool has_work() const;
};

/// Reads the job's input files, but of its stage files only the seals, unless they have changed.
/// Throws InputError if an input cannot be read.
Plan make_plan(const Job& job, const RunOptions& options);

/// Looks at the stage files again.
void refresh_plan(Plan& plan, const Job& job, const RunOptions& options);

/// Whether the file is whole and has this key.
bool holds_key(const Path& file, const std::string& key);

/// The files that a stage wrote, with their sizes, as the lines of its `files` attribute; and back.
std::string list_files(const std::vector<Path>& files, const Path& folder);
std::vector<std::pair<Path, std::uintmax_t>> listed_files(const Record& record, const Path& folder);

}  // namespace subfield
