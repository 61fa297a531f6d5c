#include "subfield/pipeline/job_folder.h"

#include <algorithm>
#include <fstream>
#include <set>

#include <fcntl.h>
#include <fmt/chrono.h>
#include <sys/file.h>
#include <unistd.h>

#include "subfield/formats/io/escape.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/toml.h"

namespace subfield {
namespace {

namespace fs = std::filesystem;
using Pairs = std::vector<std::pair<std::string, std::string>>;

std::string toml_pairs(const char* key, const Pairs& pairs) {
  std::string text = fmt::format("{} = [\n", key);
  for (const auto& [name, value] : pairs) text += fmt::format("  [{}, {}],\n", json_string(name), json_string(value));
  return text + "]\n";
}

Pairs pairs_of(const toml::array* list) {
  Pairs pairs;
  for (std::size_t i = 0; list != nullptr && i < list->size(); ++i) {
    const toml::node_view pair(list->get(i));
    pairs.emplace_back(pair[0].value_or(""), pair[1].value_or(""));
  }
  return pairs;
}

/// None if it is not a subfield file, or is damaged.
std::optional<Record> try_header(const Path& path) {
  try {
    return read_record(path, {.scalars_only = true});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

void create_folder(const Path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) throw Error(fmt::format("{}: the folder cannot be created: {}", folder.string(), error.message()));
}

void write_status(const Job& job, const Plan& plan, const std::string& state, const std::string& error) {
  Pairs stages;
  for (std::size_t i = 0; i < plan.identities.size(); ++i)
    stages.emplace_back(job.stages[i].name, plan.identities[i].key);
  const Path input = fs::absolute(job.input).lexically_normal();
  const std::string text =
      fmt::format("status = \"{}\"\ninput = {}\nerror = {}\n{}{}", state, json_string(input.string()),
                  json_string(error), toml_pairs("sweep", job.swept), toml_pairs("stages", stages));
  const Path path = job.folder / "job.toml";
  if (std::error_code ignored; fs::is_regular_file(path, ignored) && read_file(path) == text) return;
  create_folder(job.folder);
  write_file(path, text);
}

std::optional<JobStatus> read_status(const Path& folder) {
  if (std::error_code ignored; !fs::is_regular_file(folder / "job.toml", ignored)) return std::nullopt;
  try {
    const toml::table table = toml::parse(read_file(folder / "job.toml"));
    return JobStatus{table["status"].value_or("unfinished"), table["input"].value_or(""), table["error"].value_or(""),
                     pairs_of(table["sweep"].as_array()), pairs_of(table["stages"].as_array())};
  } catch (const toml::parse_error&) {
    return JobStatus{"unfinished", "", "job.toml is damaged; run the job again"};
  }
}

void append_log(const Job& job, const std::string& line) {
  std::ofstream(job.folder / "job.log", std::ios::app)
      << fmt::format("{:%Y-%m-%dT%H:%M:%SZ} {}\n", fmt::gmtime(std::time(nullptr)), line);
}

FolderLock::FolderLock(const Path& folder) : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  flock(descriptor_, LOCK_EX);
}

FolderLock::~FolderLock() { close(descriptor_); }

bool take_from_family(const Job& job, int stage, const std::string& key) {
  if (job.stages[stage].type->writes_files || !job.family) return false;
  for (const Path& folder : *job.family) {
    const Path source = folder / job.file_of(stage).filename();
    if (folder == job.folder || !holds_key(source, key)) continue;
    OutputFile copy(job.file_of(stage));
    std::error_code error;
    fs::copy_file(source, copy.temporary_path(), fs::copy_options::overwrite_existing, error);
    if (error) copy.fail(error.message());
    fs::last_write_time(copy.temporary_path(), fs::last_write_time(source));
    if (!holds_key(copy.temporary_path(), key)) continue;  // Another run replaced it meanwhile.
    copy.commit();
    return true;
  }
  return false;
}

std::vector<Path> stale_files(const Job& job) {
  std::set<Path> stale;
  std::error_code ignored;
  const Path folder = job.folder.lexically_normal();
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    const std::string stem = entry.path().stem().string();
    const auto is_named = [&](const Stage& stage) { return stage.name == stem; };
    if (entry.path().extension() != ".h5" || std::any_of(job.stages.begin(), job.stages.end(), is_named)) continue;
    const std::optional<Record> record = try_header(entry.path());
    if (!record || record->text("stage") != stem) continue;
    stale.insert(entry.path());
    for (const auto& [path, size] : listed_files(*record, folder)) {
      if (*path.lexically_normal().lexically_relative(folder).begin() != ".." && fs::file_size(path, ignored) == size)
        stale.insert(path.lexically_normal());
    }
  }
  // A renamed stage writes the same files as before.
  for (int i = 0; i < std::ssize(job.stages) && !stale.empty(); ++i) {
    const std::optional<Record> record = job.stages[i].type->writes_files ? try_header(job.file_of(i)) : std::nullopt;
    for (const auto& file : listed_files(record.value_or(Record()), folder)) stale.erase(file.first.lexically_normal());
  }
  return {stale.begin(), stale.end()};
}

}  // namespace subfield
