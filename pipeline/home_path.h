#pragma once

#include "subfield/formats/io/files.h"

namespace subfield {

/// A path of a config, as the folder where it starts and the rest. Only the rest may be a pattern or hold `{job}`.
struct AnchoredPath {
  Path start;
  std::string rest;
};

/// It starts at a home folder if it begins with `~` or `~user` as in the shell, and else at `folder`.
AnchoredPath anchor_path(const std::string& text, const Path& folder);

}  // namespace subfield
