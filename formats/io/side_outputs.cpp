#include "subfield/formats/io/side_outputs.h"

#include <algorithm>
#include <fstream>
#include <optional>

#include <fmt/format.h>

#include "subfield/formats/io/hash.h"
#include "subfield/formats/io/png_chunk.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

constexpr std::size_t signature_digits = 32;
constexpr std::string_view signature_mark =
    SideOutputs::signature.substr(0, SideOutputs::signature.size() - signature_digits);

struct SignatureDigits {
  std::uint64_t offset = 0;
  std::string text;
};

std::optional<SignatureDigits> find_signature(const Path& path) {
  constexpr std::uint64_t reach = 256;
  const std::uint64_t size = file_size(path);
  std::string window(std::min(reach, size), '\0');
  std::ifstream file(path, std::ios::binary);
  for (const std::uint64_t start : {std::uint64_t{0}, size - window.size()}) {
    if (!file.seekg(static_cast<std::streamoff>(start)).read(window.data(), std::ssize(window))) break;
    const std::size_t mark = window.find(signature_mark);
    if (mark == std::string::npos || mark + SideOutputs::signature.size() > window.size()) continue;
    const std::size_t digits = mark + signature_mark.size();
    return SignatureDigits{start + digits, window.substr(digits, signature_digits)};
  }
  return std::nullopt;
}

/// The hash of the output's name, and of all of the file but the digits at `offset`. In a PNG, a checksum of those
/// follows them.
std::string signature_for(const Path& output, const Path& file, std::uint64_t offset) {
  const std::size_t checksum = file.extension() == ".png" ? sizeof(std::uint32_t) : 0;
  return hash_text(output.filename().string() + hash_file(file, 0, offset) +
                   hash_file(file, offset + signature_digits + checksum));
}

bool is_there(const Path& path) {
  std::error_code missing;
  return exists(std::filesystem::symlink_status(path, missing));
}

bool holds_bytes(const Path& path, std::string_view bytes) {
  std::error_code ignored;
  return is_regular_file(path, ignored) && file_size(path, ignored) == bytes.size() && read_file(path) == bytes;
}

std::string suffix_of(int attempt) { return attempt == 0 ? "" : fmt::format("_{}", attempt); }

}  // namespace

bool SideOutputs::is_reserved(const Path& path) const {
  return path == output_ || files_.has(path) || is_spared_(path);
}

bool SideOutputs::is_replaceable(const Path& path) const {
  if (std::error_code ignored; !is_regular_file(path, ignored) || is_read_only(path)) return false;
  const std::optional<SignatureDigits> digits = find_signature(path);
  return digits && digits->text == signature_for(output_, path, digits->offset);
}

void SideOutputs::note_detour(const std::string& taken, const std::string& chosen) {
  notes_.push_back(fmt::format("{} is not this output's own, and is left as it is; {} is used instead",
                               printable(path_of(taken).string()), printable(chosen)));
}

std::vector<std::string> SideOutputs::choose_names(const Naming& naming) {
  std::string first_taken;
  for (int attempt = 0;; ++attempt) {
    std::vector<std::string> names = naming(suffix_of(attempt));
    replaced_.clear();
    const auto taken = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
      if (is_reserved(path_of(name))) return true;
      if (!is_there(path_of(name))) return false;
      replaced_.insert(name);
      return !is_replaceable(path_of(name));
    });
    if (taken == names.end()) {
      if (attempt > 0) note_detour(first_taken, names.size() == 1 ? names[0] : "the set of " + names[0]);
      return names;
    }
    if (attempt == 0) first_taken = *taken;
  }
}

OutputFile& SideOutputs::add(const std::string& name) {
  OutputFile& file = files_.add(path_of(name));
  if (!replaced_.contains(name)) file.forbid_replacing();
  to_sign_.push_back(&file);
  return file;
}

std::string SideOutputs::add_image(const Path& name, std::string_view bytes) {
  for (int attempt = 0;; ++attempt) {
    std::string chosen = name.stem().string() + suffix_of(attempt) + name.extension().string();
    const Path path = path_of(chosen);
    if (path == output_ || files_.has(path)) continue;
    const bool is_new = !is_there(path);
    if (is_new && is_spared_(path)) continue;
    // The next run of another output may replace the image that it has signed.
    if (!is_new && (!holds_bytes(path, bytes) || (attempt == 0 && find_signature(path)))) continue;
    if (is_new) {
      OutputFile& file = files_.add(path);
      file.forbid_replacing();
      file.write(bytes);
    } else if (!is_spared_(path)) {
      files_.share(path);
    }
    if (attempt > 0 && !files_.has(path_of(name))) note_detour(name, chosen);
    return chosen;
  }
}

std::string SideOutputs::add_own_png(const Path& name, std::string_view bytes) {
  constexpr std::size_t header_size = 33;  // With the first chunk.
  std::string chosen =
      choose_names([&](const std::string& suffix) { return std::vector{name.stem().string() + suffix + ".png"}; })[0];
  const std::string_view header = bytes.substr(0, header_size);
  const std::string_view rest = bytes.substr(header.size());
  const auto chunk_with = [](std::string_view digits) {
    return png_chunk("tEXt", fmt::format("Comment{}{}{}", '\0', signature_mark, digits));
  };
  std::string before = std::string(header) + chunk_with(signature.substr(signature_mark.size()));
  before.resize(before.size() - signature_digits - sizeof(std::uint32_t));

  OutputFile& file = files_.add(path_of(chosen));
  if (!replaced_.contains(chosen)) file.forbid_replacing();
  file.write(std::string(header) +
             chunk_with(hash_text(output_.filename().string() + hash_text(before) + hash_text(rest))));
  file.write(rest);
  return chosen;
}

void SideOutputs::sign() {
  for (const OutputFile* file : to_sign_) {
    const std::optional<SignatureDigits> digits = find_signature(file->temporary_path());
    if (!digits) file->fail("it has no place for its signature");
    const std::string text = signature_for(output_, file->temporary_path(), digits->offset);
    std::fstream stream(file->temporary_path(), std::ios::in | std::ios::out | std::ios::binary);
    if (!(stream.seekp(static_cast<std::streamoff>(digits->offset)) << text).flush()) file->fail("it cannot be signed");
  }
}

}  // namespace subfield
