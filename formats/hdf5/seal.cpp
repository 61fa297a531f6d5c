#include "subfield/formats/hdf5/seal.h"

#include <array>
#include <fstream>

#include <fmt/format.h>
#include <sys/stat.h>

#include "subfield/formats/io/hash.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The seal is a line of text: the mark, then the key, the hash and the time, each after a space.
constexpr std::string_view seal_mark = "\nsubfield-seal-1";
constexpr std::size_t field_width = 32;
constexpr std::size_t seal_size = seal_mark.size() + 3 * (field_width + 1) + 1;

std::string time_field(const timespec& time) { return fmt::format("{:022}.{:09}", time.tv_sec, time.tv_nsec); }

/// The hashes of the file's pieces. A run's parent process, which forks, may not start TBB's threads.
std::string hash_pieces(const Path& path, std::uint64_t size, bool in_parallel) {
  constexpr std::uint64_t piece = 1 << 22;
  const int count = static_cast<int>((size + piece - 1) / piece);
  std::string hashes(count * field_width, ' ');
  parallel_blocks(count, in_parallel ? 1 : count, [&](int begin, int end) {
    for (int i = begin; i < end; ++i)
      hash_file(path, i * piece, std::min(piece, size - i * piece)).copy(&hashes[i * field_width], field_width);
  });
  return hashes;
}

/// The hash covers the seal's own fields too.
std::string seal_line(const std::string& pieces, const std::string& key, const std::string& time) {
  const std::string padded = fmt::format("{:-<32.32}", key);
  return fmt::format("{} {} {} {}\n", seal_mark, padded, hash_text(pieces + padded + time), time);
}

std::string seal_field(const std::string& line, std::size_t i) {
  return line.substr(seal_mark.size() + 1 + i * (field_width + 1), field_width);
}

}  // namespace

void append_seal(OutputFile& file, const std::string& key) {
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  file.write(
      seal_line(hash_pieces(file.temporary_path(), file_size(file.temporary_path()), true), key, time_field(now)));
  const std::array times{now, now};
  futimens(file.descriptor(), times.data());
}

std::optional<Seal> read_seal(const Path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode) || status.st_size < static_cast<off_t>(seal_size))
    return std::nullopt;
  const std::uint64_t size = status.st_size - seal_size;
  std::string text(seal_size, '\0');
  std::ifstream(path, std::ios::binary).seekg(static_cast<std::streamoff>(size)).read(text.data(), seal_size);
  if (!text.starts_with(seal_mark)) return std::nullopt;
  return Seal{seal_field(text, 0), text, size, seal_field(text, 2) == time_field(status.st_mtim)};
}

bool is_intact(const Path& path, const Seal& seal) {
  return seal_line(hash_pieces(path, seal.size, false), seal.key, seal_field(seal.line, 2)) == seal.line;
}

}  // namespace subfield
