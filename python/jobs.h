#pragma once

#include "subfield/formats/export/export.h"
#include "subfield/stages/recipes/recipes.h"

/// Stages that run in memory. A result has the messages of all of them, and a failure is thrown as it was.
namespace subfield::python {

/// By name. An array stands in the place of a file.
using Settings = std::map<std::string, std::variant<Dataset, Value>>;

/// A stage, which is named after its type.
struct Step {
  std::string type;
  Settings settings;
  /// The start is "mesh". If empty, the input is the step before.
  Words inputs;
};

Record import_file(const Path& path, const Settings& settings);
Record run_steps(const Record& start, const std::vector<Step>& steps);

/// As `param --fit` does.
Record fit_faithful_cage(const Record& mesh);
Record run_recipe(const Record& mesh, const ParamRecipe& recipe);
Record run_recipe(const Record& mesh, const UnwrapRecipe& recipe);
Record run_recipe(const Record& mesh, const QuadsRecipe& recipe);

/// From the settings of an `export` stage, which it checks.
ExportOptions export_options_of(const Settings& settings);

}  // namespace subfield::python
