#include "subfield/formats/io/file_identity.h"

#include <algorithm>

#include <fmt/format.h>
#include <sys/stat.h>

#include "subfield/geometry/error.h"

namespace subfield {
namespace {

/// As many as Linux follows.
constexpr int most_links = 40;

bool is_link(const Path& path) {
  std::error_code missing;
  return is_symlink(std::filesystem::symlink_status(path, missing));
}

/// Goes from the real folder `place` along `path`. Unlike `weakly_canonical`, it also follows a link to nowhere, and
/// one that comes after a folder that is yet to be made.
void walk_along(const Path& path, Path& place, int& links) {
  for (const Path& step : path) {
    if (step.empty() || step == ".") continue;
    if (step == "..") {
      place = place.parent_path();
      continue;
    }
    place /= step;
    if (links >= most_links || !is_link(place)) continue;
    ++links;
    std::error_code gone;
    const Path target = read_symlink(place, gone);
    place = place.parent_path();
    walk_along(target, place, links);
  }
}

}  // namespace

std::optional<FileIdentity> identity_of(const Path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return FileIdentity{status.st_dev, status.st_ino};
}

std::string stamp_of(const Path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return "";
  return fmt::format("{} {} {} {}.{}", status.st_dev, status.st_ino, status.st_size, status.st_ctim.tv_sec,
                     status.st_ctim.tv_nsec);
}

Path link_target(const Path& path) {
  Path target = path;
  for (int links = 0; is_link(target); ++links) {
    if (links == most_links) throw Error(fmt::format("{}: cannot be written: its links form a loop", path.string()));
    target = target.parent_path() / read_symlink(target);
  }
  return target;
}

Path real_path(const Path& path) {
  return real_path(path, path.is_absolute() ? Path("/") : std::filesystem::current_path());
}

Path real_path(const Path& path, Path real_folder) {
  int links = 0;
  walk_along(path, real_folder, links);
  return real_folder;
}

bool is_same_file(const Path& a, const Path& b) {
  const std::optional<FileIdentity> identity = identity_of(a);
  return (identity && identity == identity_of(b)) || real_path(a) == real_path(b);
}

bool lies_within(const Path& path, const Path& folder) {
  return std::mismatch(folder.begin(), folder.end(), path.begin(), path.end()).first == folder.end();
}

}  // namespace subfield
