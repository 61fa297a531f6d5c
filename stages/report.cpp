#include "subfield/report/report.h"

#include "subfield/pipeline/summary.h"

namespace subfield {
namespace {

Record run_report(StageContext& context) {
  const Report report = make_report(context.job, context.inputs);
  OutputFiles files;
  files.add(context.stem.string() + ".html").write(report.html);
  files.add(context.stem.string() + ".thumbnail.png").write(report.thumbnail);
  context.files = files.paths();
  files.commit();
  Record record = report.figures;
  record.copy(context.inputs.back(), "/mesh");
  return record;
}

void write_index(const Path& output, const std::string& stage) {
  const FolderLock lock(output);
  std::vector<IndexRow> rows;
  for (const JobSummary& job : summarize(output, stage)) {
    IndexRow& row = rows.emplace_back(IndexRow{job.name, job.status.state, job.status.error, "", "", {}});
    for (const auto& [name, metric] : job.metrics) row.figures[name.substr(stage.size() + 1)] = metric;
    if (row.figures.erase("seconds") == 0) continue;
    row.page = job.name + "/" + stage + ".html";
    row.thumbnail = job.name + "/" + stage + ".thumbnail.png";
  }
  const Path path = output / "index.html";
  const std::string page = make_index(rows);
  remove_abandoned_files(output);
  if (!is_regular_file(path) || read_file(path) != page) write_file(path, page);
}

}  // namespace

StageType report_stage() {
  return {.name = "report",
          .summary = "Writes a self-contained HTML page on its inputs and all before them, and the batch's index.html",
          .version = 3,
          .gathers = true,
          .provides = {"mesh"},
          .headline = {"valid", "total_seconds"},
          .writes_files = true,
          .run = run_report,
          .after_batch = write_index};
}

}  // namespace subfield
