#pragma once

#include <tuple>

#include "subfield/formats/export/options.h"
#include "subfield/pipeline/parameters.h"

/// Stages that run in memory. A result has the messages of all of them, and a failure is thrown as it was.
namespace subfield::python {

/// By name. An array stands in the place of a file.
using Settings = std::map<std::string, std::variant<Dataset, Value>>;

/// A stage, which is named after its type: that, its settings and its inputs. The start is "mesh"; without inputs, it
/// takes the step before.
using Step = std::tuple<std::string, Settings, Words>;

Record import_file(const Path& path, const Settings& settings);
Record run_steps(const Record& start, const std::vector<Step>& steps);

/// From the settings of an `export` stage, which it checks.
ExportOptions export_options_of(const Settings& settings);

}  // namespace subfield::python
