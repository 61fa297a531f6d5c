#pragma once

#include "command.h"
#include "console_runner.h"
#include "subfield/stages/recipes/recipes.h"

/// What the commands share that take one mesh through a chain of stages to one output.
namespace subfield {

/// Every command that reads a mesh has these.
Option weld_option();
Option assets_option();
/// A chain that imports this file, with those options.
Chain import_chain(const Path& input, const Arguments& arguments);

/// Throws UsageError if writing `output` would destroy `input`.
void refuse_overwriting(const Path& input, const Path& output);

/// A chain that imports MESH. Throws UsageError without -o, or if that is MESH or the file of one of these options.
Chain start_job(const Arguments& arguments, const Words& file_options);

/// From --creases.
CreaseChoice crease_choice(const Arguments& arguments);
/// From --n, --align, --constraints and --cells.
FieldChoices field_choices(const Arguments& arguments);

/// The value of --cells or --quads. Throws UsageError if it is out of range.
std::int64_t count_of(const Arguments& arguments, const std::string& option);

/// It writes each chain's result to OUT.
ConsoleRunner runner_of(const Arguments& arguments);

/// For a chain that ends in an export: the exit status, by whether the file is true to the result.
int status_of_export(const JobResult& result);
/// The same, and by the certificate of that result.
int status_of(const JobResult& result);

}  // namespace subfield
