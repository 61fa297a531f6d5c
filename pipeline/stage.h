#pragma once

#include <functional>
#include <memory>

#include "subfield/formats/record.h"
#include "subfield/geometry/progress.h"
#include "subfield/pipeline/parameters.h"

namespace subfield {

/// All that a stage sees while it runs. A test can fill one in by hand.
struct StageContext {
  Parameters parameters;
  /// In the order of the type's `inputs`.
  std::vector<Record> inputs;
  std::string job;
  Path job_input;
  /// `<job's folder>/<stage's name>`, to which a stage may add an extension for files of its own.
  Path stem;
  /// False if the result only passes on in memory, so that what nothing reads need not be made.
  bool stored = true;

  /// One-line messages for the user: what was changed, and what is wrong with the result.
  Words notes;
  Words warnings;
  /// Files that the stage wrote. If one goes missing, the stage runs again.
  std::vector<Path> files;
  /// Set by a stage that reads the job's file: how many elements it has, from which the later stages' loads follow.
  double elements = 0;
  /// For a stage that can tell how far it has come.
  ProgressObserver progress = {};
  /// For a stage that writes files: those that are an input or another stage's, and those that it wrote the last time.
  std::function<bool(const Path&)> is_spared = {};
  std::vector<Path> written_before = {};
};

/// The size of a stage's work, for scheduling and for refusing what cannot fit.
struct Load {
  double elements = 0;
  /// How many vectors its field has on each element; 0 if it has no field.
  double width = 0;
  /// What it is sure to need. A job is refused by these.
  double bytes = 0;
  /// How many finer elements each stands for, in a result that describes a refinement without being on it.
  double refinement = 1;
  /// How many cells its map has, if that is an integer-grid map. Every later stage inherits it.
  double cells = 0;
  /// What it may need besides, if it is stored or if its input proves hard. Only a job's estimate counts these.
  double possible_bytes = 0;
  /// How many elements its result may have, if only the work will show that. Again only the estimate counts them.
  double possible_elements = 0;
  /// How many independent loops go around the handles and holes of the job's input; 0 if they were not counted.
  double loops = 0;
  /// Whether its result has a field that no stage has made curl-free. Integrating that takes a solve.
  bool may_have_curl = false;
  /// What to change if it does not fit, where that is a parameter of the stage itself.
  const char* advice = nullptr;
};

/// Of a job's file, before it is read.
struct InputSize {
  double elements = 0;
  /// Unpacked, and with the files that it names.
  double bytes = 0;
  double loops = 0;
  /// For a job that starts from a result in memory, and not from a file: its `Load::width`.
  double width = 0;
};

struct StageType {
  std::string name;
  std::string summary;
  /// Raise it when the results change, so that stored ones are not reused.
  int version = 1;
  /// The kind that each input must provide. A stage without inputs reads the job's file.
  Words inputs = {};
  /// How many of the last `inputs` may be left out.
  int optional_inputs = 0;
  /// Takes any number of inputs, and is given them with all their ancestors, in order.
  bool gathers = false;
  Words provides = {};
  /// Kinds that it provides only if its first input does.
  Words passes = {};
  std::vector<Parameter> parameters = {};
  /// The metrics for the table that ends a run.
  Words headline = {};
  /// Whether it writes files besides its record. Those belong to one job, so a sweep does not share the stage.
  bool writes_files = false;
  /// For a stage without inputs: the files that the job's file names, and that the stage reads too.
  std::vector<Path> (*side_files)(const Path&, const Parameters&) = nullptr;
  /// For the same: about how many elements the file has, without reading all of it; 0 if that cannot be told.
  double (*foresee_elements)(const Path&) = nullptr;
  /// For the same: its size, even if it has to be unpacked for that.
  InputSize (*measure_input)(const Path&) = nullptr;
  /// For the same, with its parameters: the file's `Load::loops`. That takes reading it, with threads.
  double (*count_loops)(const Path&, const Parameters&) = nullptr;
  /// Throws InputError if its parameters, its first input and the parameters of all its inputs already show that it
  /// will fail. Its other inputs are not computed until this has passed.
  void (*screen)(const Parameters&, const Record&, const std::vector<Parameters>&) = nullptr;
  Record (*run)(StageContext&) = nullptr;
  /// From the load of its largest input.
  Load (*load)(const Parameters&, Load) = nullptr;
  /// Whether that depends on `Load::loops`.
  bool grows_with_loops = false;
  /// Called with the output folder and the stage's name after a run of a batch. Returns warnings.
  Words (*after_batch)(const Path&, const std::string&) = nullptr;
};

using Registry = std::vector<StageType>;

/// Throws UsageError with a suggestion.
const StageType& find_type(const Registry& registry, const std::string& name);

/// A node of the DAG.
struct Stage {
  /// With the type's default parameters.
  Stage(std::string stage_name, const StageType& stage_type, std::vector<int> stage_inputs = {});

  /// Throws UsageError for an unknown parameter or a wrong value.
  void set(const std::string& parameter, Value value);
  /// The same for one that names a file. An array speaks of the stage's input mesh by that mesh's own numbers.
  void set_file(const std::string& parameter, const TextOrArray& given);
  /// Throws UsageError if a required parameter has no value.
  void require_complete() const;
  /// Finds the files that the parameters name. `place` gives a file parameter's path from its text.
  void locate_files(const std::function<Path(const Parameter&, const std::string&)>& place);
  /// After that: checks each parameter that could have named a file, and is text. Throws InputError.
  void check_texts() const;

  std::string name;
  const StageType* type;
  /// Earlier stages, by their place in the list.
  std::vector<int> inputs;
  Parameters parameters;
};

/// The stages that `last` needs, and `last`, ascending.
std::vector<int> with_ancestors(const std::vector<Stage>& stages, int last);

/// Throws UsageError with a suggestion.
int find_stage(const std::vector<Stage>& stages, const std::string& name);

/// Where a stage cannot know the size of its result: the one that it is sure of, or the one that it may reach.
enum class Sizes { sure, possible };

/// Each stage's load, for a job whose file has this size.
std::vector<Load> stage_loads(const std::vector<Stage>& stages, const InputSize& size, Sizes sizes);

}  // namespace subfield
