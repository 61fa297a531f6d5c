#include "subfield/pipeline/home_path.h"

#include <algorithm>
#include <cstdlib>

#include <pwd.h>
#include <unistd.h>

namespace subfield {
namespace {

/// Of this user if the name is empty. Empty if there is none.
Path home_of(const std::string& user) {
  const char* home = std::getenv("HOME");
  if (user.empty() && home != nullptr && *home != '\0') return home;
  const passwd* account = user.empty() ? getpwuid(getuid()) : getpwnam(user.c_str());
  return account != nullptr ? account->pw_dir : "";
}

}  // namespace

AnchoredPath anchor_path(const std::string& text, const Path& folder) {
  if (!text.starts_with('~')) return {folder, text};
  const std::size_t slash = std::min(text.find('/'), text.size());
  const Path home = home_of(text.substr(1, slash - 1));
  if (home.empty()) return {folder, text};
  return {home, text.substr(std::min(text.find_first_not_of('/', slash), text.size()))};
}

}  // namespace subfield
