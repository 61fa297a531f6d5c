#include <fmt/format.h>

#include "command.h"
#include "subfield/formats/check/invariants.h"
#include "subfield/formats/io/within.h"
#include "subfield/pipeline/table.h"

namespace subfield {
namespace {

std::string cause_of(const Finding& finding) {
  if (finding.verdict == Finding::Verdict::not_injective) return "the map is not locally injective";
  return "it does not hold that " + finding.what;
}

int run_check(const Arguments& arguments) {
  const std::string& path = arguments.text("FILE.h5");
  const Record record = read_record(path);
  std::vector<Words> rows{{"ok", "the checksums match", fmt::format("{} datasets", record.datasets.size())}};
  int status = exit_status::done;
  std::string cause;
  for (const Finding& finding : within(path, [&] { return check_invariants(record); })) {
    const bool holds = finding.verdict == Finding::Verdict::holds;
    rows.push_back({holds ? "ok" : "FAILED", finding.what, finding.detail});
    const int own = holds                                         ? exit_status::done
                    : finding.verdict == Finding::Verdict::broken ? exit_status::failed
                                                                  : exit_status::uncertified;
    if (own <= status) continue;
    status = own;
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
