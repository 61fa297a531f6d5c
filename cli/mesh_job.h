#pragma once

#include "chain.h"
#include "command.h"

/// What the commands share that take one mesh through a chain of stages to one output.
namespace subfield {

/// A chain that imports MESH. Throws UsageError without -o, or if that is MESH or the file of one of these options.
Chain start_job(const Arguments& arguments, const Words& file_options);

/// Adds the stage "creases" for --creases; or without it, if the command has a `method` to choose them by. Else the
/// mesh keeps its own.
void add_creases(Chain& chain, const Arguments& arguments, const std::string& method);

/// The words of an option that may be repeated, and may list several with commas.
Words split_at_commas(const Words& lists);

/// For --cells. Throws UsageError unless the stage designs a field with N = 4.
void require_quarter_turns(const Stage& design);

/// The value of --cells or --quads. Throws UsageError if it is out of range.
std::int64_t count_of(const Arguments& arguments, const std::string& option);

Chain::Telling telling_of(const Arguments& arguments);

/// Appends the stage that writes the last one's result to OUT.
void add_export(Chain& chain, const Arguments& arguments);

/// For a chain that ends with that stage: the exit status, by the certificates of the stage before.
int status_of(const JobResult& result);

/// Writes the last stage's result to OUT, and returns the exit status.
int finish_job(Chain& chain, const Arguments& arguments);

}  // namespace subfield
