#pragma once

#include "subfield/pipeline/job.h"

/// What a job's folder holds besides the stages' files.
namespace subfield {

inline constexpr const char* status_file_name = "job.toml";
inline constexpr const char* log_file_name = "job.log";

/// The contents of `job.toml`.
struct JobStatus {
  /// "done", "failed", "unfinished", or "stale" once the job has left the config.
  std::string state;
  std::string input;
  std::string error = {};
  std::vector<std::pair<std::string, std::string>> swept = {};
  /// Each stage's name and key.
  std::vector<std::pair<std::string, std::string>> stages = {};
  /// The job's name, its config as seen from its folder, and the `selection` of that.
  std::string job = {};
  std::string config = {};
  std::string selection = {};
  /// Whether the certificates of its results hold, if they have any; and if not, the `Certificate::fault`.
  std::optional<bool> certified = {};
  std::string fault = {};
};

/// Without the stages.
JobStatus status_of(const Job& job, std::string state, std::string error = {});

/// Whether `job.toml` says this already.
bool has_status(const Path& folder, const JobStatus& status);
/// Creates the folder, and leaves the file alone if it says the same already.
void write_status(const Path& folder, const JobStatus& status);
std::optional<JobStatus> read_status(const Path& folder);

/// Adds a line, with the time, to `job.log`.
void append_log(const Job& job, const std::string& line);

/// Throws an Error with the cause if it cannot.
void create_folder(const Path& folder);

}  // namespace subfield
