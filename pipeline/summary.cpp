#include "subfield/pipeline/summary.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "subfield/formats/io/escape.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/stored_results.h"

namespace subfield {
namespace {

std::string why_not_current(const Path& file) {
  if (std::error_code ignored; !exists(file, ignored)) return "its file is missing";
  return try_header(file) ? "it has not run since it changed" : "its file is damaged";
}

/// A job that lacks any of the stage's files is not done, whatever it was when it ended.
void add_metrics(JobSummary& job, const StoredResults& stored, const Path& file, const std::string& key) {
  const std::string stage = file.stem().string();
  try {
    if (!stored.holds_key(file, key)) throw InputError(why_not_current(file));
    const Record record = read_record(file, {.scalars_only = true});
    for (const auto& [name, metric] : record.metrics()) job.metrics[fmt::format("{}.{}", stage, name)] = metric;
    if (const Certificate certificate = get_certificate(record); !certificate.empty())
      job.status.certified = job.status.certified.value_or(true) && certificate.holds();
    if (const std::string flaw = stored.flaw_of_written_files(record); !flaw.empty()) throw InputError(flaw);
  } catch (const InputError& error) {
    if (job.status.state != "done") return;
    job.status.state = "unfinished";
    job.status.certified.reset();
    job.status.error = fmt::format("stage \"{}\": {}", stage, error.what());
  }
}

}  // namespace

bool holds_jobs(const Path& output) {
  std::error_code ignored;
  const std::filesystem::directory_iterator entries(output, ignored);
  return std::any_of(begin(entries), end(entries),
                     [](const auto& entry) { return read_status(entry.path()).has_value(); });
}

std::vector<JobSummary> summarize(const Path& output, const std::string& only_stage) {
  std::vector<JobSummary> jobs;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(output, error)) {
    const std::optional<JobStatus> status = read_status(entry.path());
    if (!status) continue;
    JobSummary& job = jobs.emplace_back(JobSummary{entry.path().filename().string(), *status, {}});
    const StoredResults stored(entry.path());
    for (const auto& [stage, key] : status->stages) {
      if (only_stage.empty() || stage == only_stage) add_metrics(job, stored, entry.path() / (stage + ".h5"), key);
    }
  }
  if (jobs.empty())
    throw InputError(
        fmt::format("{}: {}", output.string(),
                    error ? error.message() : "it holds no job's folder; give the output folder of a run"));
  std::sort(jobs.begin(), jobs.end(), [](const JobSummary& a, const JobSummary& b) { return a.name < b.name; });
  return jobs;
}

std::string to_csv(const std::vector<JobSummary>& jobs) {
  std::set<std::string> swept;
  std::set<std::string> metrics;
  for (const JobSummary& job : jobs) {
    for (const auto& entry : job.status.swept) swept.insert(entry.first);
    for (const auto& entry : job.metrics) metrics.insert(entry.first);
  }
  std::string csv = "job,status,error,input,certified";
  for (const std::string& name : swept) csv += "," + csv_text(metrics.contains(name) ? "sweep." + name : name);
  for (const std::string& name : metrics) csv += "," + csv_text(name);
  for (const JobSummary& job : jobs) {
    csv += fmt::format("\n{},{},{},{}", csv_text(job.name), csv_text(job.status.state), csv_text(job.status.error),
                       csv_text(job.status.input));
    csv += job.status.certified ? fmt::format(",{:d}", *job.status.certified) : ",";
    std::map<std::string, std::string> values(job.status.swept.begin(), job.status.swept.end());
    for (const std::string& name : swept) csv += "," + csv_text(values[name]);
    for (const std::string& name : metrics)
      csv += job.metrics.contains(name) ? fmt::format(",{}", job.metrics.at(name).number(0)) : ",";
  }
  return csv + "\n";
}

}  // namespace subfield
