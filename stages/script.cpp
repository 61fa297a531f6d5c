#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/files.h"
#include "subfield/formats/io/program.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/parts.h"
#include "subfield/geometry/within.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/stages/support/foreign_result.h"

namespace subfield {
namespace {

constexpr std::string_view output_mark = "{output}";

/// The word with its marks replaced: `{output}` by `output`, and one for an input by `input(its number)`. Other braces
/// are the program's own.
std::string with_files(std::string_view word, const Words& names, const std::function<std::string(int)>& input,
                       const std::string& output) {
  constexpr std::string_view named_mark = "{input.";
  std::string result;
  while (!word.empty()) {
    const std::string_view mark = word.front() == '{' ? word.substr(0, word.find('}') + 1) : "";
    if (mark.starts_with(named_mark)) {
      const std::string name(mark.substr(named_mark.size(), mark.size() - named_mark.size() - 1));
      const auto found = std::ranges::find(names, name);
      if (found == names.end())
        throw InputError(
            fmt::format("its command has {}, but no input has that name{}", mark, suggestion(name, names)));
      result += input(static_cast<int>(found - names.begin()));
    } else if (mark == "{input}" || mark == output_mark) {
      result += mark == output_mark ? output : input(0);
    } else {
      result += word.front();
      word.remove_prefix(1);
      continue;
    }
    word.remove_prefix(mark.size());
  }
  return result;
}

void require_list_with_output(const Value& value) {
  const auto& words = std::get<Words>(value);
  if (words.size() == 1 && words[0].find(' ') != std::string::npos)
    throw InputError(
        R"(no shell splits it, so write it as a list, such as ["python3", "own.py", "{input}", "{output}"])");
  if (std::ranges::none_of(words, [](const std::string& word) { return word.find(output_mark) != std::string::npos; }))
    throw InputError("it needs {output}, which stands for the HDF5 file that the program is to write");
}

std::optional<Words> link_script(const Parameters& parameters, const Words& inputs) {
  for (const std::string& word : parameters.has("command") ? parameters.list("command") : Words())
    with_files(
        word, inputs, [](int) { return ""; }, "");
  if (!parameters.has("gives")) return std::nullopt;
  Words kinds = parameters.list("gives");
  kinds.emplace_back("mesh");
  if (std::ranges::count(kinds, "parameterization") > 0) kinds.emplace_back("field");
  return kinds;
}

GivenKinds given_kinds(const StageContext& context) {
  const auto gives = [&](const char* kind, Part part) {
    return context.parameters.has("gives") ? std::ranges::count(context.parameters.list("gives"), kind) > 0
                                           : has(context.inputs[0], part);
  };
  return {gives("field", Part::field), gives("parameterization", Part::map), gives("quads", Part::quads)};
}

/// No array of a result may pass for absent, as the input's would then take its place.
Record read_output(const Path& output, Words& warnings) {
  constexpr const char* needed = "stored numbers, with no filter but gzip";
  Words skipped;
  Record written = read_record(output, {.skipped = &skipped, .any_format = true});
  for (const std::string& path : skipped) {
    for (const Part part : {Part::mesh, Part::field, Part::map, Part::quads}) {
      if (path.starts_with(std::string(path_of(part)) + "/"))
        throw InputError(fmt::format("{}: {} must be {}", output.string(), path, needed));
    }
  }
  if (!skipped.empty())
    warnings.push_back(
        fmt::format("of what the program wrote, {} is left out: it must be {}", short_list(skipped), needed));
  return written;
}

/// The program gets copies, so that it cannot spoil the files of other stages.
Record output_of_program(StageContext& context) {
  const TemporaryFolder folder(context.stem.parent_path());
  Words names;
  for (const Record& input : context.inputs) names.push_back(input.text("stage"));
  const auto copy_of_input = [&](int i) {
    const Path path = folder.path() / fmt::format("input.{}.h5", names[i]);
    if (!identity_of(path)) write_record(path, context.inputs[i]);
    return path.string();
  };
  const Path output = folder.path() / "output.h5";
  Words command = context.parameters.list("command");
  for (std::string& word : command) word = with_files(word, names, copy_of_input, output.string());
  run_program(command, context.config_folder, context.log);
  if (!identity_of(output))
    throw InputError(fmt::format("the program \"{}\" has not written its {}", command[0], output_mark));
  try {
    return read_output(output, context.warnings);
  } catch (const MemoryError&) {
    throw;
  } catch (const InputError& error) {
    std::string cause = error.what();
    if (cause.starts_with(output.string())) cause.replace(0, output.string().size(), "what the program wrote");
    throw InputError(cause);
  }
}

Record run_script(StageContext& context) {
  if (!context.stored) throw InputError("only `subfield run` starts a program");
  const Record written = output_of_program(context);
  return within("what the program wrote", [&] { return adopt_result(context, written, given_kinds(context)); });
}

}  // namespace

StageType script_stage() {
  return {
      .name = "script",
      .summary = "Runs a program of your own on HDF5 files, checks what it wrote, and measures that",
      .link = link_script,
      .provides = {"mesh"},
      .passes = {"field", "parameterization", "quads"},
      .parameters =
          {{.name = "command",
            .type = Parameter::Type::command,
            .help = "`{input}` or `{input.NAME}` stands for the file of an input, and `{output}` for the one to write",
            .required = true,
            .check = require_list_with_output},
           {.name = "files",
            .type = Parameter::Type::files,
            .help = "What the program reads besides the files that its command names"},
           {.name = "gives",
            .type = Parameter::Type::list,
            .help = "The kinds of its result; by default those of its first input",
            .choices = {"mesh", "field", "parameterization", "quads"}}},
      .headline = {"faces", "singularities", "flipped_faces", "distortion_mean", "quads"},
      .runs_program = true,
      .run = run_script,
      .cost = {2000}};
}

}  // namespace subfield
