#include "subfield/report/report.h"

#include <fmt/format.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/picture/render.h"
#include "subfield/pipeline/folder_lock.h"
#include "subfield/pipeline/summary.h"

namespace subfield {
namespace {

Record run_report(StageContext& context) {
  const Report report = make_report(context.job, context.inputs);
  OutputFiles files;
  for (const auto& [ending, content] : {std::pair{".html", &report.html}, {".thumbnail.png", &report.thumbnail}}) {
    const Path path = context.stem.string() + ending;
    if (context.is_spared && context.is_spared(path))
      throw InputError(
          fmt::format("{} is an input or another stage's file; give this stage another name", path.string()));
    files.add(path).write(*content);
  }
  context.files = files.paths();
  files.commit();
  Record record = report.figures;
  record.copy(context.inputs.back(), "/mesh");
  return record;
}

/// index.html, unless the output folder has a page of that name that is not an index of ours.
Path place_of_index(const Path& output, Words& warnings) {
  const auto is_foreign = [](const Path& path) {
    return identity_of(path) && (!is_regular_file(path) || !is_index(read_file(path)));
  };
  const Path usual = output / "index.html";
  Path path = usual;
  for (int number = 1; is_foreign(path); ++number) path = output / fmt::format("index_{}.html", number);
  if (path != usual) {
    warnings.push_back(fmt::format("{} is not the batch's own, and is left as it is; {} is used instead",
                                   usual.string(), path.filename().string()));
  }
  return path;
}

Words write_index(const Path& output, const std::string& stage) {
  const FolderLock lock(output);
  Words warnings;
  if (!lock.warning().empty()) warnings.push_back(lock.warning());
  std::vector<IndexRow> rows;
  for (const JobSummary& job : summarize(output, stage)) {
    IndexRow& row = rows.emplace_back(IndexRow{job.name, job.status.state, job.status.error, "", "", {}});
    for (const auto& [name, metric] : job.metrics) row.figures[name.substr(stage.size() + 1)] = metric;
    if (row.figures.erase("seconds") == 0) continue;
    row.page = job.name + "/" + stage + ".html";
    row.thumbnail = job.name + "/" + stage + ".thumbnail.png";
  }
  const Path path = place_of_index(output, warnings);
  const std::string page = make_index(rows);
  remove_abandoned_files(output);
  if (!is_regular_file(path) || read_file(path) != page) write_file(path, page);
  return warnings;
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
          .load =
              [](const Parameters& /*parameters*/, Load input) {
                return Load{input.elements, input.width,
                            picture_bytes(report_picture_width) + 100 * (input.elements + input.cells)};
              },
          .after_batch = write_index};
}

}  // namespace subfield
