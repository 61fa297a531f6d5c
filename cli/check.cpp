#include <fmt/format.h>

#include "command.h"
#include "subfield/formats/check/invariants.h"
#include "subfield/formats/hdf5/seal.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/pipeline/table.h"

namespace subfield {
namespace {

std::string cause_of(const Finding& finding) {
  if (finding.verdict == Finding::Verdict::not_injective) return "the map is not locally injective";
  return "it does not hold that " + finding.what;
}

int status_for(Finding::Verdict verdict) {
  if (verdict == Finding::Verdict::holds || verdict == Finding::Verdict::unchecked) return exit_status::done;
  return verdict == Finding::Verdict::broken ? exit_status::failed : exit_status::uncertified;
}

const char* word_for(Finding::Verdict verdict) {
  if (verdict == Finding::Verdict::unchecked) return "not checked";
  return verdict == Finding::Verdict::holds ? "ok" : "FAILED";
}

/// Reading the file has verified whatever checksums it has.
std::vector<Finding> findings_of_reading(const Path& path, const Record& record, const Words& skipped) {
  std::vector<Finding> findings{
      {"the checksums match", Finding::Verdict::holds, fmt::format("{} datasets", record.datasets.size())}};
  if (!is_gzipped(path) && !read_seal(path))
    findings.push_back(
        {"the seal", Finding::Verdict::unchecked, "there is none, as another program has written the file"});
  if (!skipped.empty())
    findings.push_back({"another program's datasets", Finding::Verdict::unchecked, short_list(skipped)});
  return findings;
}

int run_check(const Arguments& arguments) {
  limit_threads(arguments.cores("threads"));
  const std::string& path = arguments.text("FILE.h5");
  Words skipped;
  const Record record = read_record(path, {.skipped = &skipped});
  std::vector<Finding> findings = findings_of_reading(path, record, skipped);
  const std::vector<Finding> invariants = within(path, [&] { return check_invariants(record); });
  findings.insert(findings.end(), invariants.begin(), invariants.end());
  std::vector<Words> rows;
  int status = exit_status::done;
  std::string cause;
  for (const Finding& finding : findings) {
    rows.push_back({word_for(finding.verdict), finding.what, printable(finding.detail)});
    if (status_for(finding.verdict) <= status) continue;
    status = status_for(finding.verdict);
    cause = cause_of(finding) + ": " + finding.detail;
  }
  print(format_table(rows));
  std::fflush(stdout);
  if (status != exit_status::done) tell(fmt::format("error: {}: {}", path, cause));
  return status;
}

}  // namespace

Command check_command() {
  return {"check", "Verify a file's checksums, and recompute its invariants from its data", {"FILE.h5"}, {}, run_check};
}

}  // namespace subfield
