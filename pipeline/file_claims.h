#pragma once

#include <unordered_map>
#include <unordered_set>

#include "subfield/formats/io/file_identity.h"
#include "subfield/pipeline/job_list.h"

namespace subfield {

/// The files that jobs read, and those that they write. None may be both, and none may be written twice. Files are
/// compared, and not their paths as text.
class FileClaims {
 public:
  void add_input(const Path& path);
  /// Its file, and those that its parameters name.
  void add_inputs_of(const Job& job);

  /// Of a long batch, only what a job writes outside its own folder is worth the memory.
  enum class Remember { all, outside_its_folder };
  /// Throws UsageError if one is an input, or is written twice. A job may be added again.
  void add_outputs_of(const Job& job, Remember remember = Remember::all);

  bool is_input(const Path& path) const { return is_real_input(real_path(path)); }
  bool is_claimed(const Path& path) const;

 private:
  bool is_real_input(const Path& real) const;

  /// Hashes of real paths. An input need not exist yet.
  std::unordered_set<std::size_t> input_paths_;
  std::set<FileIdentity> input_files_;
  /// To the number of the job that writes it.
  std::unordered_map<std::size_t, std::size_t> outputs_;
};

/// Those of the list's representatives, so that a mistake in the config is refused before any work.
FileClaims claims_of(const JobList& jobs);

}  // namespace subfield
