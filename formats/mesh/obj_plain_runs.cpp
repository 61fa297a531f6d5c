#include "subfield/formats/mesh/obj_plain_runs.h"

#include <algorithm>
#include <charconv>

#include "subfield/formats/io/scanner.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::from_chars_result read_number(const char* at, const char* end, int& number) {
  return read_digits(at, end, number);
}

std::from_chars_result read_number(const char* at, const char* end, double& number) {
  return std::from_chars(at, end, number);
}

/// Whether `words` are three numbers, each after spaces, and nothing more.
template <class Triple>
bool read_triple(std::string_view words, Triple& numbers) {
  const char* at = words.data();
  const char* end = at + words.size();
  const auto pass_spaces = [&] {
    const char* before = at;
    while (at != end && *at == ' ') ++at;
    return at != before;
  };
  for (auto& number : numbers) {
    if (!pass_spaces()) return false;
    const auto [stop, status] = read_number(at, end, number);
    if (status != std::errc()) return false;
    at = stop;
  }
  pass_spaces();
  return at == end;
}

/// False, and nothing is added, unless the line is plain.
bool add_line(std::string_view line, PlainRun& run) {
  if (Vec3 point; line.starts_with('v') && read_triple(line.substr(1), point) && point.allFinite()) {
    run.vertices.push_back(point);
    return true;
  }
  Face face{};
  if (!line.starts_with('f') || !read_triple(line.substr(1), face) || std::ranges::min(face) < 1) return false;
  for (const int number : face) run.corners.push_back(number - 1);
  if (std::ranges::max(face) > run.highest) {
    run.highest = std::ranges::max(face);
    run.lines_before_highest = run.lines;
  }
  return true;
}

PlainRun read_run(std::string_view piece) {
  PlainRun run;
  for (std::size_t start = 0; start < piece.size(); ++run.lines) {
    const std::size_t end = std::min(piece.find('\n', start), piece.size());
    std::string_view line = piece.substr(start, end - start);
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (!add_line(line, run)) break;
    run.text = piece.substr(0, start + line.size());
    start = end + 1;
  }
  return run;
}

}  // namespace

std::vector<PlainRun> read_plain_runs(std::string_view text) {
  constexpr std::size_t piece_size = 1 << 18;
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    pieces.push_back(text.substr(0, std::min(text.find('\n', piece_size), text.size() - 1) + 1));
    text.remove_prefix(pieces.back().size());
  }
  std::vector<PlainRun> runs(pieces.size());
  parallel_blocks(static_cast<int>(pieces.size()), 1, [&](int i, int) { runs[i] = read_run(pieces[i]); });
  std::erase_if(runs, [](const PlainRun& run) { return run.lines == 0; });
  return runs;
}

}  // namespace subfield
