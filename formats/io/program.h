#pragma once

#include <functional>
#include <string>
#include <vector>

#include "subfield/formats/io/files.h"

namespace subfield {

/// Runs a program with its arguments in `folder`, with no shell and no input. `log` gets each line that it prints.
/// Whatever it has started ends with it, or with this process, however that ends.
///
/// Throws an Error, with the last line that it has printed, unless it exits with 0.
void run_program(const std::vector<std::string>& command, const Path& folder,
                 const std::function<void(const std::string&)>& log);

}  // namespace subfield
