#pragma once

#include <ctime>

#include "subfield/pipeline/job.h"

/// Whether the files that a job has left are still what it wrote.
namespace subfield {

/// A file that a stage wrote besides its record.
struct WrittenFile {
  Path path;
  std::uintmax_t size = 0;
  std::string hash;

  bool has_its_size() const;
  /// Reads all of it.
  bool is_as_written() const;
};

/// To and from the attributes `files` and `file_hashes` of a stage in `folder`.
void put_written_files(Record& record, const std::vector<Path>& files, const Path& folder);
std::vector<WrittenFile> get_written_files(const Record& record, const Path& folder);

/// A stage's file without its arrays. Nothing if it is missing, not subfield's, or damaged.
std::optional<Record> try_header(const Path& file);

/// The files of a job's folder.
///
/// Reading them all would make a run that has nothing to do as slow as the disk. So a job's files are flushed before
/// `job.toml` says that it is done, and a file that has not changed since then is trusted. Any other is read and
/// verified: it may have been edited, or have been in memory only when the power failed.
class StoredResults {
 public:
  explicit StoredResults(Path folder);

  /// Whether the stage's file is whole and has this key.
  bool holds_key(const Path& file, const std::string& key) const;

  /// What is wrong with the files that a stage wrote, such as "a.obj is missing"; or empty.
  std::string flaw_of_written_files(const Record& header) const;

 private:
  bool is_trusted(const Path& file) const;

  Path folder_;
  /// When the job was last done, by the file system's clock.
  std::optional<timespec> done_at_;
};

/// Returns once the job's files are on the disk. Throws an Error if one is not there.
void flush_results(const Job& job);

/// Copies the stage's file from the first of these folders that has it with this key. False if none has.
bool copy_from_relative(const Job& job, int stage, const std::string& key, const std::vector<Path>& folders);

}  // namespace subfield
