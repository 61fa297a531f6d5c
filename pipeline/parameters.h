#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "subfield/formats/io/files.h"
#include "subfield/formats/record.h"

namespace subfield {

using Words = std::vector<std::string>;
using Value = std::variant<bool, std::int64_t, double, std::string, Words>;

/// For a parameter that names a file: its text, or the numbers that the file would hold.
using TextOrArray = std::variant<std::string, Dataset>;

/// Whether it is an integer of 64 bits, as 3.0 and 1e4 are.
bool is_whole(double number);

/// As a config has it.
std::string as_written(const Value& value);

/// The one declaration of a stage's parameter. Validation, help, the reference page and the cache key all come from it.
struct Parameter {
  enum class Type {
    boolean,
    integer,
    /// A number, unless it is one of the choices.
    real,
    text,
    list,
    /// A file to read, unless it is one of the choices.
    file,
    /// A file to read if there is one of that name, and else text.
    text_or_file,
    /// A list of files to read.
    files,
    /// A program and its arguments. Those that name a file count as read.
    command,
    /// A folder in which files are looked for. Those count for the key, and it does not.
    folder,
    /// A file to write, relative to the job's folder.
    output
  };

  std::string name;
  Type type = Type::text;
  std::string help;
  std::optional<Value> fallback = {};
  bool required = false;
  double least = 0;
  double most = 0;
  Words choices = {};
  /// Throws InputError for a value that the rest lets through. A `text_or_file` is checked once it proves to be text.
  std::function<void(const Value&)> check = {};
  /// Its value in the help of a command, such as "DEGREES".
  std::string symbol = {};

  static Parameter boolean(std::string name, bool fallback, std::string help);
  static Parameter integer(std::string name, int fallback, int least, int most, std::string help);
  /// One that has no default, and may be left out.
  static Parameter count(std::string name, int least, int most, std::string help);
  static Parameter real(std::string name, double fallback, double least, double most, std::string help);
  /// The first choice is the default.
  static Parameter choice(std::string name, Words choices, std::string help);

  bool is_list() const { return type == Type::list || type == Type::files || type == Type::command; }
  bool may_be_read() const { return type == Type::file || type == Type::text_or_file; }
  bool may_be_file() const { return may_be_read() || type == Type::folder || type == Type::output; }
  /// The value in its one spelling. Throws UsageError with what it must be.
  Value validated(Value value) const;
  /// The values that it takes, in a few words.
  std::string domain() const;
};

/// A stage's effective parameters: those given, and the defaults of the rest.
struct Parameters {
  bool has(const std::string& name) const { return values.contains(name); }
  bool flag(const std::string& name) const { return std::get<bool>(values.at(name)); }
  int integer(const std::string& name) const { return static_cast<int>(std::get<std::int64_t>(values.at(name))); }
  std::optional<int> count(const std::string& name) const {
    return has(name) ? std::optional(integer(name)) : std::nullopt;
  }
  double real(const std::string& name) const { return std::get<double>(values.at(name)); }
  const std::string& text(const std::string& name) const { return std::get<std::string>(values.at(name)); }
  const Words& list(const std::string& name) const { return std::get<Words>(values.at(name)); }
  /// Where the file is, if the parameter names one.
  std::optional<Path> file(const std::string& name) const;
  /// Those that a list of files or a command names.
  std::span<const Path> listed_files(const std::string& name) const {
    return file_lists.contains(name) ? file_lists.at(name) : std::span<const Path>();
  }
  /// Its numbers, if a caller gave them in the place of the file; or null.
  const Dataset* array(const std::string& name) const { return arrays.contains(name) ? &arrays.at(name) : nullptr; }

  std::map<std::string, Value> values;
  std::map<std::string, Path> files;
  std::map<std::string, std::vector<Path>> file_lists;
  /// Of doubles. They are not part of a stage's key, so only a job that stores nothing may have any.
  std::map<std::string, Dataset> arrays;
};

}  // namespace subfield
