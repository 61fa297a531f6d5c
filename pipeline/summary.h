#pragma once

#include "subfield/pipeline/job_status.h"

namespace subfield {

struct JobSummary {
  std::string name;
  JobStatus status;
  /// By "stage.metric", of the stages whose files are those of the job's last run.
  std::map<std::string, Dataset> metrics;
};

/// Whether any job has a folder in `output`.
bool holds_jobs(const Path& output);

/// Every job that has a folder in `output`, by name; with the metrics of all stages, or of `only_stage`.
/// Throws InputError if there is none.
std::vector<JobSummary> summarize(const Path& output, const std::string& only_stage = {});

/// A row per job, and a column per swept parameter and per metric.
std::string to_csv(const std::vector<JobSummary>& jobs);

}  // namespace subfield
