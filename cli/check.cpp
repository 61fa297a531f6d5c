#include <fmt/format.h>
#include <fmt/ranges.h>

#include "command.h"
#include "subfield/formats/check/invariants.h"
#include "subfield/formats/hdf5/seal.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/within.h"
#include "subfield/pipeline/table.h"

namespace subfield {
namespace {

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
  const std::string& path = arguments.text("FILE.h5");
  Words skipped;
  const Record record = read_record(path, {.skipped = &skipped});
  std::vector<Finding> findings = findings_of_reading(path, record, skipped);
  const auto [invariants, certificate] = within(path, [&] { return check_invariants(record); });
  findings.insert(findings.end(), invariants.begin(), invariants.end());

  std::vector<Words> rows;
  rows.reserve(findings.size());
  for (const Finding& finding : findings)
    rows.push_back({word_for(finding.verdict), finding.what, printable(finding.detail)});
  print(format_table(rows));
  std::fflush(stdout);

  auto fault = std::ranges::find(findings, Finding::Verdict::uncertified, &Finding::verdict);
  if (fault == findings.end()) fault = std::ranges::find(findings, Finding::Verdict::broken, &Finding::verdict);
  Words causes;
  if (!certificate.holds()) causes.emplace_back(certificate.fault());
  if (fault != findings.end())
    causes.push_back(fmt::format("it does not hold that {}: {}", fault->what, fault->detail));
  if (causes.empty()) return exit_status::done;
  tell(fmt::format("error: {}: {}", path, fmt::join(causes, "; ")));
  return certificate.holds() ? exit_status::failed : exit_status::uncertified;
}

}  // namespace

Command check_command() {
  return {"check", "Verify a file's checksums, and recompute its invariants from its data", {"FILE.h5"}, {}, run_check};
}

}  // namespace subfield
