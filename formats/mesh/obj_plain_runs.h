#pragma once

#include <string_view>
#include <vector>

#include "subfield/geometry/array.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// Lines of an OBJ file that need nothing of the lines before them: `v` with three finite numbers, and `f` with three
/// positive ones. A scan is little else.
struct PlainRun {
  /// Whole lines, without the last one's break.
  std::string_view text;
  int lines = 0;
  Buffer<Vec3> vertices;
  /// Counted from 0.
  Buffer<int> corners;
  /// The highest vertex number as the file has it, and how many of the run's lines come before its first use.
  int highest = 0;
  int lines_before_highest = 0;
};

/// Cuts the text into pieces, and reads on all threads the plain lines that each starts with. The runs are in order,
/// and none is empty.
std::vector<PlainRun> read_plain_runs(std::string_view text);

}  // namespace subfield
