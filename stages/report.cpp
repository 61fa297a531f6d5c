#include "subfield/report/report.h"

#include <fmt/format.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/parts.h"
#include "subfield/pipeline/folder_lock.h"
#include "subfield/pipeline/stored_results.h"
#include "subfield/pipeline/summary.h"
#include "subfield/report/figures.h"
#include "subfield/report/viewer/viewer.h"

namespace subfield {
namespace {

/// The viewers that the stages before the report have written, from its folder. Each is the last of its stage's files.
Words exported_viewers(const std::vector<Record>& stages) {
  Words paths;
  for (const Record& stage : stages) {
    const std::vector<WrittenFile> files = get_written_files(stage, "");
    if (!files.empty() && extension_of(files.back().path) == viewer_extension)
      paths.push_back(files.back().path.string());
  }
  return paths;
}

Record run_report(StageContext& context) {
  Words viewers = exported_viewers(context.inputs);
  const bool needs_viewer = viewers.empty();
  const std::string viewer_ending = std::string(".viewer") + viewer_extension;
  if (needs_viewer) viewers.push_back(context.stem.filename().string() + viewer_ending);
  const Report report = make_report(context.job, context.inputs, viewers);

  OutputFiles files;
  const auto add_file = [&](const std::string& ending) -> OutputFile& {
    const Path path = context.stem.string() + ending;
    if (context.is_spared && context.is_spared(path))
      throw InputError(
          fmt::format("{} is an input or another stage's file; give this stage another name", path.string()));
    return files.add(path);
  };
  add_file(".html").write(report.html);
  add_file(".thumbnail.png").write(report.thumbnail);
  if (needs_viewer) add_file(viewer_ending).write(viewer_page(context.job, last_result(context.inputs)));
  context.files = files.paths();
  files.commit();
  Record record = report.figures;
  record.copy(context.inputs.back(), path_of(Part::mesh));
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
    IndexRow& row =
        rows.emplace_back(IndexRow{job.name, job.status.state, job.status.error, "", "", {}, job.status.certified});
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
  return {
      .name = "report",
      .summary =
          "Writes an HTML page on its inputs and all before them, a viewer of the result, and the batch's index.html",
      .version = 7,
      .gathers = true,
      .provides = {"mesh"},
      .headline = {"valid", "total_seconds"},
      .writes_files = true,
      .run = run_report,
      .cost = {500},
      .after_batch = write_index};
}

}  // namespace subfield
