#pragma once

#include "subfield/pipeline/file_claims.h"

/// What earlier runs have left in the output folder, and the config no longer asks for.
///
/// Only a file that we wrote counts: a stage's own, or one that such a file lists, that lies in the job's folder and
/// that is as it was written. A file that the config reads never does.
namespace subfield {

/// The files of stages that are no longer in the job's config.
std::vector<Path> stale_files(const Job& job, const FileClaims& claims);

/// The folders of the jobs that this config once had: their input or their sweep value has left it. The jobs of other
/// shards are not among them, nor are those of another config that shares the output folder, nor copies of a folder.
/// A config with a `selection` has had only the jobs that last ran with the same.
std::vector<Path> stale_jobs(const JobList& jobs);

/// So that the summary and the index no longer count it as a result.
void mark_as_stale(const Path& folder);

/// Removes the job's files, and the folder too unless that leaves others in it. Returns whether the folder is gone.
bool remove_job(const Path& folder, const FileClaims& claims);

}  // namespace subfield
