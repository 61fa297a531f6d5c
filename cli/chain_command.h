#pragma once

#include "command.h"
#include "subfield/geometry/jobs/certificate.h"
#include "subfield/stages/support/chain.h"

namespace subfield {

/// What the commands share that take one mesh through a chain of stages to one output.

/// Every command that reads a mesh has these.
Option weld_option();
Option assets_option();
/// For the commands that can write quads.
Option patch_groups_option();

/// A chain that imports this file, with those options.
Chain import_chain(const Path& input, const Arguments& arguments);

/// Throws UsageError if writing `output` would destroy `input`.
void refuse_overwriting(const Path& input, const Path& output);

enum class Telling { everything, messages, warnings };

/// Runs it with a progress bar, and tells of any failure. Returns the exit status.
int run_chain(Chain chain, Telling telling);

inline int status_of(const Certificate& certificate) {
  return certificate.holds() ? exit_status::done : exit_status::uncertified;
}

}  // namespace subfield
