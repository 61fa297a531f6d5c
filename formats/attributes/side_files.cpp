#include "subfield/formats/attributes/side_files.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/image/image.h"
#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

Path or_here(const Path& folder) { return folder.empty() ? "." : folder; }

/// The name as it is given, and then ever shorter ends of it, since exporters write the paths of their own machine.
std::vector<Path> spellings_of(std::string name) {
  constexpr int most_folders = 8;
  std::replace(name.begin(), name.end(), '\\', '/');
  std::vector<std::string> ends;
  for (std::size_t slash = name.rfind('/'); slash != std::string::npos && slash > 0 && ends.size() < most_folders;
       slash = name.rfind('/', slash - 1))
    ends.insert(ends.begin(), name.substr(slash + 1));
  ends.insert(ends.begin(), name);
  std::vector<Path> spellings;
  for (const std::string& end : ends) {
    spellings.emplace_back(end);
    if (utf8_or_latin1(end) != end) spellings.emplace_back(utf8_or_latin1(end));
    spellings.emplace_back(end + ".gz");
  }
  return spellings;
}

template <class T>
void add_once(std::vector<T>& list, const T& item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) list.push_back(item);
}

}  // namespace

bool has_image_extension(const Path& name) {
  constexpr std::array extensions{".avif", ".basis", ".bmp", ".dds",  ".exr", ".gif", ".hdr", ".jp2",
                                  ".jpeg", ".jpg",   ".ktx", ".ktx2", ".pgm", ".png", ".ppm", ".psd",
                                  ".rgb",  ".tga",   ".tif", ".tiff", ".tx",  ".webp"};
  return std::ranges::count(extensions, format_of(name)) > 0;
}

SideFiles::SideFiles(const Path& mesh_file, Path assets) : mesh_file_(mesh_file), assets_(std::move(assets)) {
  if (std::error_code ignored; !assets_.empty() && !is_directory(assets_, ignored))
    throw InputError(fmt::format("{}: there is no such folder of assets", assets_.string()));
  own_folders_ = {real_path(or_here(mesh_file.parent_path())), real_path(mesh_file).parent_path()};
}

std::vector<Path> SideFiles::entries_named(const Path& folder, const Path& name) {
  std::error_code ignored;
  if (exists(folder / name, ignored)) return {folder / name};
  const auto [listing, is_new] = listings_.try_emplace(folder);
  if (is_new) {
    for (const auto& entry : std::filesystem::directory_iterator(or_here(folder), ignored))
      listing->second[lower_case(entry.path().filename().string())].insert(folder / entry.path().filename());
  }
  const std::set<Path>& alike = listing->second[lower_case(name.string())];
  return {alike.begin(), alike.end()};
}

std::vector<Path> SideFiles::files_named(const Path& place, const Path& name) {
  std::vector<Path> reached{place};
  for (const Path& step : name) {
    for (const Path& folder : std::exchange(reached, {}))
      std::ranges::copy(entries_named(folder, step), std::back_inserter(reached));
    reached.resize(std::min<std::size_t>(reached.size(), 2));  // Two are enough to show an ambiguity.
  }
  std::error_code ignored;
  std::erase_if(reached, [&](const Path& path) { return !is_regular_file(path, ignored); });
  return reached;
}

Path SideFiles::textures_folder_in(const Path& folder) {
  const std::vector<Path> entries = entries_named(folder, "textures");
  return entries.empty() ? folder / "textures" : entries[0];
}

std::vector<Path> SideFiles::places_for(Kind kind, const Path& named_in) {
  const Path folder = mesh_file_.parent_path();
  std::vector<Path> places{named_in.empty() ? folder : named_in.parent_path()};
  add_once(places, folder);
  if (kind == Kind::texture) {
    add_once(places, textures_folder_in(folder));
    add_once(places, textures_folder_in(folder / ".."));
  }
  if (kind != Kind::buffer && !assets_.empty()) add_once(places, assets_);
  return places;
}

std::string SideFiles::objection_to(const Path& path, Kind kind) {
  const Path real = real_path(path);
  const auto lies_in = [&](const Path& folder) { return lies_within(real, folder); };
  const bool is_own = std::ranges::any_of(own_folders_, lies_in);
  const bool is_asset = !assets_.empty() && lies_in(real_path(assets_));
  // The name `textures` is not followed: a link of that name could lead to any folder.
  if (kind == Kind::texture && (is_own || is_asset || lies_in(textures_folder_in(own_folders_[0].parent_path())))) {
    if (is_own && has_image_extension(real)) return "";
    return decode_image(read_input(path)) ? "" : "does not decode as an image";
  }
  if (is_own || (kind == Kind::library && is_asset && format_of(real) == ".mtl")) return "";
  return "lies outside the file's folder";
}

std::optional<Path> SideFiles::search(const std::string& name, Kind kind, const Path& named_in) {
  const auto fail = [&](const std::string& cause) {
    failures_.push_back(fmt::format("\"{}\" {}", printable(name.substr(0, 200)), printable(cause)));
    return std::nullopt;
  };
  if (name.find("://") != std::string::npos && !lower_case(name).starts_with("file://"))
    return fail("is a URL, which is never fetched");
  if (name.find('\0') != std::string::npos) return fail("is not the name of a file");
  const std::vector<Path> places = places_for(kind, named_in);
  std::string cause;
  for (const Path& spelling : spellings_of(name)) {
    for (const Path& place : places) {
      const std::vector<Path> files = files_named(place, spelling);
      if (files.empty()) continue;
      const std::string objection = objection_to(files[0], kind);
      if (objection.empty() && files.size() > 1)
        return fail(fmt::format("is ambiguous: it may be {} or {}", files[0].string(), files[1].string()));
      if (objection.empty()) return files[0];
      if (cause.empty()) cause = objection;
    }
  }
  std::vector<std::string> tried;
  tried.reserve(places.size());
  for (const Path& place : places) tried.push_back(or_here(place).string() + "/");
  return fail(fmt::format("{} (tried {}{})", cause.empty() ? "is missing" : cause, fmt::join(tried, ", "),
                          kind == Kind::buffer || !assets_.empty() ? "" : "; --assets FOLDER adds a place"));
}

std::optional<Path> SideFiles::find(const std::string& name, Kind kind, const Path& named_in) {
  const auto [entry, is_new] = known_.try_emplace({name, kind, named_in});
  if (is_new) entry->second = search(name, kind, named_in);
  if (is_new && entry->second) add_once(found_, *entry->second);
  return entry->second;
}

}  // namespace subfield
