#include "subfield/pipeline/stored_results.h"

#include <set>
#include <sstream>
#include <tuple>

#include <fmt/format.h>
#include <sys/stat.h>

#include "subfield/formats/hdf5/seal.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/hash.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/job_status.h"

namespace subfield {

bool WrittenFile::has_its_size() const {
  std::error_code missing;
  return std::filesystem::file_size(path, missing) == size;
}

bool WrittenFile::is_as_written() const {
  try {
    return has_its_size() && hash_file(path) == hash;
  } catch (const InputError&) {
    return false;
  }
}

void put_written_files(Record& record, const std::vector<Path>& files, const Path& folder) {
  const Path real_folder = real_path(folder);
  std::string lines;
  std::string hashes;
  for (const Path& file : files) {
    const Path place = real_path(file.parent_path()) / file.filename();
    lines += fmt::format("{} {}\n", file_size(file), escape_url(place.lexically_proximate(real_folder).string()));
    hashes += hash_file(file) + "\n";
  }
  record.set_text("files", lines);
  record.set_text("file_hashes", hashes);
}

std::vector<WrittenFile> get_written_files(const Record& record, const Path& folder) {
  std::vector<WrittenFile> files;
  std::istringstream lines(record.text("files"));
  std::istringstream hashes(record.text("file_hashes"));
  std::string name;
  for (std::uintmax_t size = 0; lines >> size >> name;) {
    files.push_back({folder / unescape_url(name), size, ""});
    hashes >> files.back().hash;
  }
  return files;
}

std::optional<Record> try_header(const Path& file) {
  try {
    // Damage to the metadata can hang HDF5, and here nothing vouches for the file.
    if (const std::optional<Seal> seal = read_seal(file); seal && seal->untouched && !is_intact(file, *seal))
      return std::nullopt;
    return read_record(file, {.scalars_only = true});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

StoredResults::StoredResults(Path folder) : folder_(std::move(folder)) {
  // The time is taken first: if the status changes meanwhile, less is trusted and not more.
  struct stat file {};
  if (folder_.empty() || stat((folder_ / status_file_name).c_str(), &file) != 0) return;
  if (const auto status = read_status(folder_); status && status->state == "done") done_at_ = file.st_mtim;
}

bool StoredResults::is_trusted(const Path& file) const {
  // The time of the last change, which unlike the modification time no program can set back.
  struct stat status {};
  return done_at_ && stat(file.c_str(), &status) == 0 &&
         std::tie(status.st_ctim.tv_sec, status.st_ctim.tv_nsec) < std::tie(done_at_->tv_sec, done_at_->tv_nsec);
}

bool StoredResults::holds_key(const Path& file, const std::string& key) const {
  try {
    const std::optional<Seal> seal = read_seal(file);
    if (!seal) return read_record(file).text("key") == key;
    return seal->key == key && ((seal->untouched && is_trusted(file)) || is_intact(file, *seal));
  } catch (const InputError&) {
    return false;
  }
}

std::string StoredResults::flaw_of_written_files(const Record& header) const {
  for (const WrittenFile& file : get_written_files(header, folder_)) {
    if (is_trusted(file.path) ? file.has_its_size() : file.is_as_written()) continue;
    return fmt::format("{} is {}", printable(file.path.filename().string()),
                       identity_of(file.path) ? "not as it was written" : "missing");
  }
  return "";
}

void flush_results(const Job& job) {
  std::vector<Path> files;
  for (int i = 0; i < std::ssize(job.stages); ++i) {
    files.push_back(job.file_of(i));
    if (!job.stages[i].type->writes_files) continue;
    for (const WrittenFile& file : get_written_files(read_record(job.file_of(i), {.scalars_only = true}), job.folder))
      files.push_back(file.path);
  }
  std::set<Path> folders;
  for (const Path& file : files) {
    start_flush(file);
    folders.insert(link_target(file).parent_path());
  }
  for (const Path& file : files) flush_to_disk(file);
  for (const Path& folder : folders) flush_to_disk(folder);
}

bool copy_from_relative(const Job& job, int stage, const std::string& key, const std::vector<Path>& folders) {
  namespace fs = std::filesystem;
  const StoredResults own(job.folder);
  for (const Path& folder : folders) {
    const Path source = folder / job.file_of(stage).filename();
    if (const std::optional<Seal> seal = read_seal(source); !seal || seal->key != key) continue;
    OutputFile copy(job.file_of(stage));
    const fs::perms permissions = fs::status(copy.temporary_path()).permissions();
    std::error_code error;
    fs::copy_file(source, copy.temporary_path(), fs::copy_options::overwrite_existing, error);
    if (error) copy.fail(error.message());
    fs::permissions(copy.temporary_path(), permissions, error);
    fs::last_write_time(copy.temporary_path(), fs::last_write_time(source));
    if (!own.holds_key(copy.temporary_path(), key)) continue;  // It is damaged, or another run has replaced it.
    copy.commit();
    return true;
  }
  return false;
}

}  // namespace subfield
