#pragma once

#include <functional>

#include "subfield/pipeline/parameters.h"

namespace subfield {

namespace exit_status {
constexpr int done = 0;
constexpr int failed = 1;
constexpr int bad_usage = 2;
/// The result is written, but its certificate does not hold.
constexpr int uncertified = 3;
}  // namespace exit_status

struct Option {
  /// Without dashes, and optionally with a letter: "output,o".
  std::string name;
  /// The name of its value in the help; empty for a flag.
  std::string value;
  std::string help;
  bool repeats = false;

  std::string long_name() const { return name.substr(0, name.find(',')); }
  /// "-o, --output OUT".
  std::string spelled() const;
};

/// A command line, by the names of its options and operands.
struct Arguments {
  bool has(const std::string& name) const { return values.contains(name); }
  const std::string& text(const std::string& name) const { return values.at(name).back(); }
  Words all(const std::string& name) const { return has(name) ? values.at(name) : Words(); }
  /// Throws UsageError if it is not a whole number.
  std::int64_t integer(const std::string& name) const;
  /// Throws UsageError, which says that it `needs` something else, if it is not a finite number.
  double real(const std::string& name, std::string_view needs) const;
  /// From 1 up; the number of cores that this process may use if it is not given.
  int cores(const std::string& name) const;
  /// The exit status for a lack of memory.
  int memory_status() const;

  std::map<std::string, Words> values;
};

/// The one declaration of a command. Parsing, help, the man page and completion all come from it.
struct Command {
  std::string name;
  std::string summary;
  /// In brackets if optional.
  Words operands = {};
  std::vector<Option> options = {};
  /// Returns the exit status.
  std::function<int(const Arguments&)> run = {};
  /// A process that forks must start no thread before that.
  bool forks = false;

  std::string synopsis() const;
  std::string help() const;
  /// Throws UsageError.
  Arguments parse(const Words& words) const;
};

const std::vector<Command>& commands();

/// To stdout.
void print(std::string_view text);
/// A line to stderr.
void tell(const std::string& line);

/// That of the job with this name. Its options are the parameters of the stage type.
Command job_command(const std::string& name);
Command run_command();
Command convert_command();
Command info_command();
Command check_command();
Command stages_command();
Command init_command();
Command graph_command();
Command summary_command();
Command jobs_command();
Command manual_command();

}  // namespace subfield
