#include "subfield/formats/cad/3mf/thumbnails.h"

#include <algorithm>
#include <memory>
#include <regex>
#include <stdexcept>

#include <zip.h>

namespace subfield::cad {
namespace {

void require(bool is_sound) {
  if (!is_sound) throw std::runtime_error("it is damaged, or no 3MF file: its ZIP archive cannot be read");
}

/// Nothing if it has no such entry, or one that is far too long for a list of parts.
std::string text_of(zip_t* archive, zip_int64_t entry) {
  constexpr std::size_t longest = 1 << 16;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive, entry, 0), zip_fclose);
  std::string text(longest, '\0');
  const std::size_t size = file ? std::max<zip_int64_t>(0, zip_fread(file.get(), text.data(), longest)) : 0;
  return text.substr(0, size < longest ? size : 0);
}

Bytes bytes_of(zip_source_t* source) {
  zip_stat_t status;
  require(zip_source_stat(source, &status) == 0 && zip_source_open(source) == 0);
  Bytes bytes;
  bytes.resize(status.size);
  require(zip_source_read(source, bytes.data(), bytes.size()) == std::ssize(bytes));
  zip_source_close(source);
  return bytes;
}

}  // namespace

Bytes without_thumbnail(const Bytes& package) {
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> source(
      zip_source_buffer_create(package.data(), package.size(), 0, nullptr), zip_source_free);
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open_from_source(source.get(), 0, nullptr), zip_discard);
  require(archive != nullptr);
  zip_source_keep(source.get());  // The archive has taken it.

  const zip_int64_t entry = zip_name_locate(archive.get(), "_rels/.rels", 0);
  const std::string listed = text_of(archive.get(), entry);
  const std::regex thumbnail(R"(<Relationship\s[^<>]*/metadata/thumbnail["'][^<>]*/>)");
  const std::string kept = std::regex_replace(listed, thumbnail, "");
  if (kept == listed) return package;
  require(zip_file_replace(archive.get(), entry, zip_source_buffer(archive.get(), kept.data(), kept.size(), 0), 0) ==
          0);
  require(zip_close(archive.release()) == 0);
  return bytes_of(source.get());
}

}  // namespace subfield::cad
