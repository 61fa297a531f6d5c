#include "subfield/pipeline/leftovers.h"

#include <algorithm>
#include <set>

#include "subfield/formats/hdf5/seal.h"
#include "subfield/formats/io/text.h"
#include "subfield/pipeline/folder_lock.h"
#include "subfield/pipeline/job_status.h"
#include "subfield/pipeline/stored_results.h"

namespace subfield {
namespace {

/// Whether `path` is in the folder once the links on its way are followed. It may be a link itself.
bool stays_in(const Path& path, const Path& folder) {
  return lies_within(real_path(path.parent_path()), real_path(folder));
}

bool has_stage(const std::vector<Stage>& stages, const std::string& name) {
  return std::any_of(stages.begin(), stages.end(), [&](const Stage& stage) { return stage.name == name; });
}

/// The files of the stages in `folder`, but for the `kept` ones.
std::set<Path> files_of_other_stages(const Path& folder, const std::vector<Stage>& kept) {
  std::set<Path> files;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string stem = entry.path().stem().string();
    if (entry.path().extension() != ".h5" || has_stage(kept, stem)) continue;
    const std::optional<Record> header = try_header(entry.path());
    if (!header || header->text("stage") != stem) continue;
    files.insert(entry.path());
    for (const WrittenFile& file : get_written_files(*header, folder)) {
      if (stays_in(file.path, folder) && file.is_as_written()) files.insert(file.path);
    }
  }
  return files;
}

bool is_job_of(const Config& config, const Path& folder) {
  const std::optional<JobStatus> status = read_status(folder);
  if (!status || status->job != valid_utf8(folder.filename().string())) return false;
  // A run on a part of the batch says nothing of the rest.
  if (!config.selection.empty() && status->selection != valid_utf8(config.selection)) return false;
  const std::optional<FileIdentity> maker = identity_of(folder / status->config);
  if (maker) return maker == identity_of(config.file);
  // A config that is gone may have been renamed. So the job's stages must tell.
  return std::all_of(status->stages.begin(), status->stages.end(),
                     [&](const auto& name_and_key) { return has_stage(config.stages, name_and_key.first); });
}

/// And then the folders on the way to it that this leaves empty, below `top`.
void remove_with_empty_folders(const Path& file, const Path& top) {
  std::filesystem::remove(file);
  std::error_code not_empty;
  for (Path folder = file.parent_path(); folder != top && lies_within(folder, top); folder = folder.parent_path()) {
    if (is_symlink(folder) || !std::filesystem::remove(folder, not_empty)) return;
  }
}

}  // namespace

std::vector<Path> stale_files(const Job& job, const FileClaims& claims) {
  std::set<Path> stale = files_of_other_stages(job.folder, job.stages);
  // A renamed stage writes the same files as before.
  for (int i = 0; i < std::ssize(job.stages) && !stale.empty(); ++i) {
    const std::optional<Record> header = job.stages[i].type->writes_files ? try_header(job.file_of(i)) : std::nullopt;
    for (const WrittenFile& file : get_written_files(header.value_or(Record()), job.folder)) stale.erase(file.path);
  }
  std::erase_if(stale, [&](const Path& file) { return claims.is_input(file); });
  return {stale.begin(), stale.end()};
}

std::vector<Path> stale_jobs(const JobList& jobs) {
  const Path& output = jobs.config().output;
  std::set<std::string> names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(output, ignored)) {
    if (entry.is_directory(ignored) && !entry.is_symlink(ignored)) names.insert(entry.path().filename().string());
  }
  for (std::size_t number = 0; number < jobs.size() && !names.empty(); ++number) names.erase(jobs.name_of(number));
  std::vector<Path> folders;
  for (const std::string& name : names) {
    if (is_job_of(jobs.config(), output / name)) folders.push_back(output / name);
  }
  return folders;
}

void mark_as_stale(const Path& folder) {
  const FolderLock lock(folder);
  std::optional<JobStatus> status = read_status(folder);
  if (!status) return;  // Another shard has removed it.
  status->state = "stale";
  status->error = "it is no longer in the config";
  write_status(folder, *status);
}

bool remove_job(const Path& folder, const FileClaims& claims) {
  if (const FolderLock lock(folder); const std::optional<JobStatus> status = read_status(folder)) {
    std::set<Path> files = files_of_other_stages(folder, {});
    // Those that are damaged are known by their seal.
    for (const auto& [stage, key] : status->stages) {
      const Path file = folder / (stage + ".h5");
      if (const auto seal = read_seal(file); seal && seal->key == key && stays_in(file, folder)) files.insert(file);
    }
    // Each goes before the file that lists it, so that a run that is interrupted here can go on.
    std::vector<Path> order(files.begin(), files.end());
    std::stable_partition(order.begin(), order.end(), [](const Path& file) { return file.extension() != ".h5"; });
    order.insert(order.end(), {folder / log_file_name, folder / status_file_name});
    remove_abandoned_files(folder);
    for (const Path& file : order) {
      if (!claims.is_input(file)) remove_with_empty_folders(file, folder);
    }
  }
  std::error_code not_empty;
  std::filesystem::remove(folder, not_empty);
  return !identity_of(folder);
}

}  // namespace subfield
