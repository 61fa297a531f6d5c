#include "subfield/pipeline/job_status.h"

#include <fstream>
#include <sstream>

#include <fmt/chrono.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/toml.h"

namespace subfield {
namespace {

namespace fs = std::filesystem;
using Pairs = std::vector<std::pair<std::string, std::string>>;

toml::array toml_pairs(const Pairs& pairs) {
  toml::array list;
  for (const auto& [name, value] : pairs) list.push_back(toml::array{valid_utf8(name), valid_utf8(value)});
  return list;
}

Pairs pairs_of(const toml::array* list) {
  Pairs pairs;
  for (std::size_t i = 0; list != nullptr && i < list->size(); ++i) {
    const toml::node_view pair(list->get(i));
    pairs.emplace_back(pair[0].value_or(""), pair[1].value_or(""));
  }
  return pairs;
}

std::string status_text(const JobStatus& status) {
  toml::table table{{"status", status.state},
                    {"job", valid_utf8(status.job)},
                    {"config", valid_utf8(status.config)},
                    {"selection", valid_utf8(status.selection)},
                    {"input", valid_utf8(status.input)},
                    {"error", valid_utf8(status.error)},
                    {"fault", status.fault},
                    {"sweep", toml_pairs(status.swept)},
                    {"stages", toml_pairs(status.stages)}};
  if (status.certified) table.insert("certified", *status.certified);
  std::ostringstream text;
  text << toml::toml_formatter(table, toml::format_flags::allow_unicode_strings) << '\n';
  return text.str();
}

}  // namespace

void create_folder(const Path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) throw Error(fmt::format("{}: the folder cannot be created: {}", folder.string(), error.message()));
}

JobStatus status_of(const Job& job, std::string state, std::string error) {
  return {.state = std::move(state),
          .input = fs::absolute(job.input).lexically_normal().string(),
          .error = std::move(error),
          .swept = job.swept,
          .job = job.name,
          .config = real_path(job.config).lexically_relative(real_path(job.folder)).string(),
          .selection = job.selection};
}

bool has_status(const Path& folder, const JobStatus& status) {
  std::error_code ignored;
  return fs::is_regular_file(folder / status_file_name, ignored) &&
         read_file(folder / status_file_name) == status_text(status);
}

void write_status(const Path& folder, const JobStatus& status) {
  if (has_status(folder, status)) return;
  create_folder(folder);
  write_file(folder / status_file_name, status_text(status));
}

std::optional<JobStatus> read_status(const Path& folder) {
  if (std::error_code ignored; !fs::is_regular_file(folder / status_file_name, ignored)) return std::nullopt;
  try {
    const toml::table table = parse_toml(read_file(folder / status_file_name));
    return JobStatus{.state = table["status"].value_or("unfinished"),
                     .input = table["input"].value_or(""),
                     .error = table["error"].value_or(""),
                     .swept = pairs_of(table["sweep"].as_array()),
                     .stages = pairs_of(table["stages"].as_array()),
                     .job = table["job"].value_or(""),
                     .config = table["config"].value_or(""),
                     .selection = table["selection"].value_or(""),
                     .certified = table["certified"].value<bool>(),
                     .fault = table["fault"].value_or("")};
  } catch (const toml::parse_error&) {
    return JobStatus{"unfinished", "", "job.toml is damaged; run the job again"};
  }
}

void append_log(const Job& job, const std::string& line) {
  std::ofstream(job.folder / log_file_name, std::ios::app)
      << fmt::format("{:%Y-%m-%dT%H:%M:%SZ} {}\n", fmt::gmtime(std::time(nullptr)), line);
}

}  // namespace subfield
