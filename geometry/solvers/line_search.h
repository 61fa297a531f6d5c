#pragma once

namespace subfield {

/// The step lengths that a line search tries: `longest`, and then its halves for as long as they exceed `shortest`.
struct StepLengths {
  double longest;
  double shortest;
};

/// A backtracking line search: the first of the lengths for which `is_good(length)` holds, or 0 if none does.
template <class Test>
double backtrack(const StepLengths& lengths, const Test& is_good) {
  for (double length = lengths.longest; length > lengths.shortest; length /= 2) {
    if (is_good(length)) return length;
  }
  return 0;
}

}  // namespace subfield
