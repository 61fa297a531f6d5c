#pragma once

#include "command.h"
#include "subfield/pipeline/job_runner.h"

namespace subfield {

/// A job of stages in a row that stores nothing, for commands that have no config. Paths are taken as they are.
class Chain {
 public:
  explicit Chain(const Path& input);

  /// Appends a stage, whose input is the last one.
  Stage& add(const std::string& name, const std::string& type);
  /// The same with an earlier stage as a second input.
  Stage& add(const std::string& name, const std::string& type, const std::string& second_input);

  /// Keeps from the user the notes that end in this.
  void withhold_notes(std::string_view ending) { withheld_ = ending; }

  enum class Telling { everything, messages, warnings };
  /// Runs it in this process, and tells of any failure.
  JobResult run(Telling telling);

  /// Runs only as far as this stage, so that its result can decide how to go on.
  JobResult run_until(const std::string& name, Telling telling);
  /// Takes that result in the place of the stage and of all before it.
  void resume_from(const std::string& name, Record result) {
    resumed_ = {find_stage(job_.stages, name), std::move(result)};
  }

 private:
  Job job_;
  std::optional<std::pair<int, Record>> resumed_;
  std::optional<std::string> withheld_;
};

/// `--weld DISTANCE`, which every command that reads a mesh has.
Option weld_option();
/// Starts a chain with the import of its file.
void add_import(Chain& chain, const Arguments& arguments);

/// Throws UsageError if writing `output` would destroy `input`.
void refuse_overwriting(const Path& input, const Path& output);

}  // namespace subfield
