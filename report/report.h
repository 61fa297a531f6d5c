#pragma once

#include "subfield/formats/record.h"

namespace subfield {

struct Report {
  /// One page that loads no other file.
  std::string html;
  /// A PNG.
  std::string thumbnail;
  /// The metrics that sum the job up.
  Record figures;
};

/// `stages` are a job's records, each after its inputs. It links to the `viewers`, which are paths from its own folder.
Report make_report(const std::string& job, const std::vector<Record>& stages, const std::vector<std::string>& viewers);

struct IndexRow {
  std::string job;
  std::string state;
  std::string error;
  /// Relative paths; empty if the job has no report.
  std::string page;
  std::string thumbnail;
  std::map<std::string, Dataset> figures;
  /// Whether the certificates of its results hold; absent if they have none.
  std::optional<bool> certified;
};

/// A page with a sortable table of a batch's jobs.
std::string make_index(const std::vector<IndexRow>& rows);

/// Whether the page is one that `make_index` made.
bool is_index(std::string_view page);

}  // namespace subfield
