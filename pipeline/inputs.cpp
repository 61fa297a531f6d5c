#include "subfield/pipeline/inputs.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fnmatch.h>

#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/hash.h"
#include "subfield/formats/io/text.h"
#include "subfield/pipeline/home_path.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

namespace fs = std::filesystem;

bool is_pattern(const std::string& text) { return text.find_first_of("*?[") != std::string::npos; }

/// Finds the files of a pattern. Brackets are common in names, as in "scans [2024]", so they are sets of characters
/// only where they match nothing as they are written.
class PatternSearch {
 public:
  /// It does not look inside `skipped`, the output folder, where a run would find its own results.
  PatternSearch(Path pattern, Path skipped) : pattern_(std::move(pattern)), skipped_(std::move(skipped)) {}

  std::set<Path> files_from(const Path& start) {
    match(start, pattern_.begin());
    has_sets_ = found_.empty() && pattern_.native().find('[') != std::string::npos;
    if (has_sets_) match(start, pattern_.begin());
    return found_;
  }

 private:
  bool is_plain_name(const Path& base, const Path& part) const {
    std::error_code ignored;
    if (part.native().find_first_of("*?") != std::string::npos) return false;
    return !has_sets_ || !is_pattern(part) || fs::exists(base / part, ignored);
  }

  std::string for_fnmatch(const Path& part) const {
    std::string text;
    for (const char c : part.native()) text += c == '[' && !has_sets_ ? "[[]" : std::string(1, c);
    return text;
  }

  void match(const Path& base, Path::iterator part) {
    std::error_code ignored;
    if (part == pattern_.end()) {
      if (!fs::is_directory(base, ignored) && fs::exists(fs::symlink_status(base, ignored))) found_.insert(base);
      return;
    }
    const Path::iterator next = std::next(part);
    if (is_plain_name(base, *part)) return match(base / *part, next);
    const bool any_depth = *part == "**";
    if (any_depth) match(base, next);
    if (any_depth && next != pattern_.end() && *next == "**") return;  // That one has gone everywhere.
    const std::string glob = for_fnmatch(*part);
    for (const auto& entry : fs::directory_iterator(base.empty() ? "." : base, ignored)) {
      const Path name = entry.path().filename();
      if (fnmatch(glob.c_str(), name.c_str(), FNM_PERIOD) != 0 ||
          (entry.is_directory(ignored) && fs::equivalent(entry, skipped_, ignored)))
        continue;
      if (!any_depth) match(base / name, next);
      if (any_depth && entry.is_directory(ignored) && !entry.is_symlink(ignored)) match(base / name, part);
    }
  }

  Path pattern_;
  Path skipped_;
  bool has_sets_ = false;
  std::set<Path> found_;
};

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
  constexpr std::size_t longest_path = 4095;
  std::vector<NamedInput> inputs;
  std::set<Path> seen;
  for (const std::string& text : config.inputs) {
    if (text.size() > longest_path)
      throw UsageError(fmt::format("{}: a path may have {} bytes at most", config.inputs_place, longest_path));
    const auto [start, rest] = anchor_path(text, config.folder);
    std::error_code ignored;
    const bool is_file = !is_pattern(rest) || fs::exists(start / rest, ignored);
    const std::set<Path> matches =
        is_file ? std::set{start / rest} : PatternSearch(rest, config.output).files_from(start);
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
