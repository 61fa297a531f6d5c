#pragma once

#include "chain.h"
#include "command.h"

/// What the commands share that take one mesh through a chain of stages to one output.
namespace subfield {

/// A chain that imports MESH. Throws UsageError without -o, or if that is MESH or the file of one of these options.
Chain start_job(const Arguments& arguments, const Words& file_options);

/// Adds the stage "creases" for --creases; or without it, if the command `chooses` them. Else the mesh keeps its own.
void add_creases(Chain& chain, const Arguments& arguments, bool chooses);

/// The value of --cells or --quads. Throws UsageError if it is out of range.
std::int64_t count_of(const Arguments& arguments, const std::string& option);

/// Writes the last stage's result to OUT, and returns the exit status by that stage's certificates.
int finish_job(Chain& chain, const Arguments& arguments);

}  // namespace subfield
