#pragma once

#include "subfield/pipeline/plan.h"

/// What a job's folder holds besides the stages' files, and its upkeep.
namespace subfield {

/// The contents of `job.toml`.
struct JobStatus {
  /// "done", "failed" or "unfinished".
  std::string state;
  std::string input;
  std::string error = {};
  std::vector<std::pair<std::string, std::string>> swept = {};
  /// Each stage's name and key.
  std::vector<std::pair<std::string, std::string>> stages = {};
};

/// Creates the folder, and leaves the file alone if it says the same already. The plan may be empty.
void write_status(const Job& job, const Plan& plan, const std::string& state, const std::string& error = {});
std::optional<JobStatus> read_status(const Path& folder);

/// Adds a line, with the time, to `job.log`.
void append_log(const Job& job, const std::string& line);

/// Throws an Error with the cause if it cannot.
void create_folder(const Path& folder);

/// Waits for every other process that holds the folder. Where the file system has no such locks, runs still do not harm
/// each other, as every file is renamed into place; they may repeat work.
class FolderLock {
 public:
  explicit FolderLock(const Path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

/// Copies the stage's file from another job on the same input, if one has it. False if none has.
bool take_from_family(const Job& job, int stage, const std::string& key);

/// The files of stages that are no longer in the config, with those that they wrote in the job's folder.
std::vector<Path> stale_files(const Job& job);

}  // namespace subfield
