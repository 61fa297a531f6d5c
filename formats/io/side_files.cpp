#include "subfield/formats/io/side_files.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

Path with_slashes(std::string name) {
  std::replace(name.begin(), name.end(), '\\', '/');
  return name;
}

bool is_url(const std::string& name) { return name.find("://") != std::string::npos; }

template <class T>
void add_once(std::vector<T>& list, const T& item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) list.push_back(item);
}

}  // namespace

SideFiles::SideFiles(const Path& mesh_file) : folder_(mesh_file.parent_path()) {
  std::error_code ignored;
  const Path whole = std::filesystem::absolute(mesh_file, ignored);
  roots_ = {weakly_canonical(whole.parent_path(), ignored), weakly_canonical(whole, ignored).parent_path()};
}

bool SideFiles::is_inside(const Path& path) const {
  std::error_code error;
  const Path real = weakly_canonical(std::filesystem::absolute(path, error), error);
  return !error && std::any_of(roots_.begin(), roots_.end(),
                               [&](const Path& root) { return !root.empty() && lies_within(real, root); });
}

std::optional<Path> SideFiles::find(const std::string& name) {
  if (is_url(name) || name.find('\0') != std::string::npos) return std::nullopt;
  for (const std::string& spelling : {name, utf8_or_latin1(name), name + ".gz"}) {
    const Path path = folder_ / with_slashes(spelling);
    if (std::error_code ignored; !is_inside(path) || !is_regular_file(path, ignored)) continue;
    add_once(found_, path);
    return path;
  }
  return std::nullopt;
}

std::optional<Path> SideFiles::search(const std::string& name, const Path& subfolder) {
  const Path last_part = with_slashes(name).filename();
  for (const Path& guess : {subfolder / name, Path(name), subfolder / last_part, last_part}) {
    if (auto path = is_url(name) ? std::nullopt : find(guess.string())) return path;
  }
  add_once(failures_, fmt::format("\"{}\" {}", printable(name.substr(0, 200)), why_not(name)));
  return std::nullopt;
}

std::string SideFiles::why_not(const std::string& name) const {
  if (is_url(name)) return "is a URL, which is never fetched";
  return is_inside(folder_ / with_slashes(name)) ? "is missing" : "lies outside the file's folder";
}

std::string SideFiles::describe_failures() const {
  if (failures_.empty()) return "";
  return fmt::format("files that it names are left out: {}", short_list(failures_));
}

}  // namespace subfield
