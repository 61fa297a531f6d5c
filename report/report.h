#pragma once

#include "subfield/formats/record.h"

namespace subfield {

/// In pixels.
inline constexpr int report_picture_width = 720;

struct Report {
  /// One page that needs no other file.
  std::string html;
  /// A PNG.
  std::string thumbnail;
  /// The metrics that sum the job up.
  Record figures;
};

/// `stages` are a job's records, each after its inputs.
Report make_report(const std::string& job, const std::vector<Record>& stages);

struct IndexRow {
  std::string job;
  std::string state;
  std::string error;
  /// Relative paths; empty if the job has no report.
  std::string page;
  std::string thumbnail;
  std::map<std::string, Dataset> figures;
};

/// A page with a sortable table of a batch's jobs.
std::string make_index(const std::vector<IndexRow>& rows);

/// Whether the page is one that `make_index` made.
bool is_index(std::string_view page);

}  // namespace subfield
