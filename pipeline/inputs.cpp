#include "subfield/pipeline/inputs.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fnmatch.h>

#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/hash.h"
#include "subfield/formats/io/text.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

namespace fs = std::filesystem;

bool is_pattern(const std::string& text) { return text.find_first_of("*?[") != std::string::npos; }

/// Does not look inside `skipped`, the output folder, where a run would find its own results.
void match(const Path& base, Path::iterator part, const Path::iterator& end, const Path& skipped,
           std::set<Path>& found) {
  std::error_code ignored;
  if (part == end) {
    if (!fs::is_directory(base, ignored) && fs::exists(fs::symlink_status(base, ignored))) found.insert(base);
    return;
  }
  if (!is_pattern(*part)) return match(base / *part, std::next(part), end, skipped, found);
  const bool any_depth = *part == "**";
  if (any_depth) match(base, std::next(part), end, skipped, found);
  for (const auto& entry : fs::directory_iterator(base.empty() ? "." : base, ignored)) {
    const Path name = entry.path().filename();
    if (fnmatch(part->c_str(), name.c_str(), FNM_PERIOD) != 0 ||
        (entry.is_directory(ignored) && fs::equivalent(entry, skipped, ignored)))
      continue;
    if (!any_depth) match(base / name, std::next(part), end, skipped, found);
    if (any_depth && entry.is_directory(ignored) && !entry.is_symlink(ignored))
      match(base / name, part, end, skipped, found);
  }
}

/// Each `detail` tells more of the path.
std::string name_with(const Path& relative, int detail) {
  constexpr std::size_t longest = 160;
  const std::string stem = stem_of(relative);
  std::string extension = relative.filename().string().substr(stem.size());
  std::replace(extension.begin(), extension.end(), '.', '_');
  std::string folder = relative.parent_path().filename().string();
  folder = folder.empty() || folder.starts_with('.') ? "" : folder + "_";
  std::string name = detail == 0   ? stem
                     : detail == 1 ? stem + extension
                     : detail == 2 ? folder + stem
                                   : folder + stem + extension;
  if (detail < 4 && name.size() <= longest && name != "." && name != ".." && name != "index.html") return name;
  return valid_utf8(stem.substr(0, longest / 2)) + "_" + hash_text(relative.string()).substr(0, 8);
}

}  // namespace

std::vector<NamedInput> find_inputs(const Config& config) {
  std::vector<NamedInput> inputs;
  std::set<Path> seen;
  for (const std::string& text : config.inputs) {
    const Path pattern = text;
    std::set<Path> matches;
    if (std::error_code ignored; !is_pattern(text) || fs::exists(config.folder / pattern, ignored)) {
      matches.insert(config.folder / pattern);
    } else {
      match(config.folder, pattern.begin(), pattern.end(), config.output, matches);
    }
    if (matches.empty())
      throw UsageError(fmt::format("{}: no file matches \"{}\" (paths start at the config's folder)",
                                   config.inputs_place, printable(text)));
    for (const Path& path : matches) {
      if (seen.insert(path.lexically_normal()).second) inputs.push_back({path, ""});
    }
  }

  std::map<std::string, std::vector<NamedInput*>> by_stem;
  for (NamedInput& input : inputs) by_stem[stem_of(input.path)].push_back(&input);
  std::set<std::string> taken;
  for (const auto& [stem, group] : by_stem) {
    for (int detail = 0; detail <= 4; ++detail) {
      std::set<std::string> names;
      for (NamedInput* input : group) {
        const Path relative = input->path.lexically_relative(config.folder);
        input->name = name_with(relative.empty() ? input->path : relative, detail);
        if (!taken.contains(input->name) && (detail == 0 || !by_stem.contains(input->name))) names.insert(input->name);
      }
      if (names.size() == group.size()) break;
    }
    for (const NamedInput* input : group) taken.insert(input->name);
  }
  return inputs;
}

}  // namespace subfield
