#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "subfield/formats/record.h"
#include "subfield/geometry/jobs/observer.h"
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
  /// For a stage that can tell how far it has come.
  ProgressObserver progress = {};
  /// For a stage that writes files: those that are an input or another stage's.
  std::function<bool(const Path&)> is_spared = {};

  /// For a stage that runs a program: the config's folder, and what takes each line that it prints.
  Path config_folder = {};
  std::function<void(const std::string&)> log = {};

  /// It adds to the messages, and passes the progress on.
  Observer observer() {
    return {[this](const std::string& line) { notes.push_back(line); },
            [this](const std::string& line) { warnings.push_back(line); }, progress};
  }
};

/// How large a result is.
struct Size {
  double faces = 0;
  /// Of the mesh that the work is done on, such as the subdivision that the operators of a cage describe.
  double fine_faces = faces;
};

/// The bytes that a stage takes on an ordinary mesh, with a field of four vectors.
struct Cost {
  /// Of its largest input.
  double per_face = 0;
  /// Of its result.
  double per_fine_face = 0;
};

/// Of a job's file, before it is read.
struct InputSize {
  double faces = 0;
  /// Unpacked, and with the files that it names.
  double bytes = 0;
};

struct StageType {
  bool takes_any_inputs() const { return gathers || link != nullptr; }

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
  /// For a type that takes any number of inputs: the kinds that it provides with these parameters, or nothing for those
  /// of its first input. Throws InputError if they do not fit the inputs, whose names are given.
  std::optional<Words> (*link)(const Parameters&, const Words&) = nullptr;
  Words provides = {};
  /// Kinds that it provides only if its first input does.
  Words passes = {};
  std::vector<Parameter> parameters = {};
  /// The metrics for the table that ends a run.
  Words headline = {};
  /// Whether it writes files besides its record. Those belong to one job, so a sweep does not share the stage.
  bool writes_files = false;
  /// Whether its result is that of the user's program. That may differ from run to run under one key, so the stages
  /// after it run whenever it does.
  bool runs_program = false;
  /// For a stage without inputs: the files that the job's file names, and that the stage reads too.
  std::vector<Path> (*side_files)(const Path&, const Parameters&) = nullptr;
  /// For the same: about how many faces the file has, without reading all of it; 0 if that cannot be told.
  double (*foresee_faces)(const Path&) = nullptr;
  /// For the same: its size, even if it has to be unpacked for that.
  InputSize (*measure_input)(const Path&) = nullptr;
  /// Throws InputError if its parameters do not go together.
  void (*check)(const Parameters&) = nullptr;
  /// Throws InputError if its parameters, its first input and the parameters of its last input already show that it
  /// will fail. Its other inputs are not computed until this has passed.
  void (*screen)(const Parameters&, const Record&, const Parameters&) = nullptr;
  std::function<Record(StageContext&)> run = {};
  Cost cost = {};
  /// From that of its largest input. Null if it is the same.
  Size (*size)(const Parameters&, Size) = nullptr;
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
  /// Throws UsageError if a required parameter has no value, or if some do not go together.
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

}  // namespace subfield
