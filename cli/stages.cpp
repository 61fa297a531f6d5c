#include <fmt/format.h>
#include <fmt/ranges.h>

#include "command.h"
#include "subfield/pipeline/table.h"
#include "subfield/stages/support/registry.h"

namespace subfield {
namespace {

std::string input_kinds(const StageType& type) {
  if (type.takes_any_inputs()) return "any list of stages";
  if (type.inputs.empty()) return "none";
  Words kinds = type.inputs;
  for (std::string& kind : std::span(kinds).last(type.optional_inputs)) kind.insert(0, "optionally ");
  return fmt::format("{}{}", fmt::join(kinds, ", "),
                     type.passes.empty() ? "" : fmt::format(" or {}", fmt::join(type.passes, " or ")));
}

std::string default_of(const Parameter& parameter) {
  return parameter.fallback ? as_written(*parameter.fallback) : parameter.required ? "required" : "none";
}

std::string plain_entry(const StageType& type) {
  std::vector<Words> rows;
  for (const Parameter& p : type.parameters) {
    rows.push_back({"", p.name, fmt::format("{}.", p.help)});
    rows.push_back({"", "", fmt::format("{}; {}{}", p.domain(), p.required ? "" : "default ", default_of(p))});
  }
  return fmt::format("{} (input: {})\n  {}.\n{}\n", type.name, input_kinds(type), type.summary, format_table(rows));
}

std::string markdown_entry(const StageType& type) {
  std::string text =
      fmt::format("\n## `{}`\n\n{}. Input: {}. Gives: {}{}.\n", type.name, type.summary, input_kinds(type),
                  fmt::join(type.provides, ", "),
                  type.passes.empty() ? "" : fmt::format(", and its input's {}", fmt::join(type.passes, ", ")));
  if (!type.parameters.empty()) text += "\n| parameter | values | default | meaning |\n|---|---|---|---|\n";
  for (const Parameter& p : type.parameters) {
    text += fmt::format("| `{}` | {} | {} | {} |\n", p.name, p.domain(),
                        p.fallback ? "`" + default_of(p) + "`" : default_of(p), p.help);
  }
  return text;
}

int run_stages(const Arguments& arguments) {
  const auto describe = arguments.has("markdown") ? markdown_entry : plain_entry;
  if (arguments.has("[TYPE]")) {
    print(describe(find_type(stage_registry(), arguments.text("[TYPE]"))));
    return exit_status::done;
  }
  if (arguments.has("markdown")) {
    print(
        "# Stage reference\n\nThis page is the output of `subfield stages --markdown`. [config.md](config.md) says how "
        "stages are joined, and\n[hdf5.md](hdf5.md) what each stores.\n");
  }
  for (const StageType& type : stage_registry()) print(describe(type));
  return exit_status::done;
}

}  // namespace

Command stages_command() {
  return {"stages",
          "Describe the stage types and their parameters",
          {"[TYPE]"},
          {{"markdown", "", "Print the reference page"}},
          run_stages};
}

}  // namespace subfield
