#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "chain_command.h"
#include "subfield/formats/io/text.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/stages/support/registry.h"

namespace subfield {
namespace {

using ParameterType = Parameter::Type;

std::string option_name(const Parameter& parameter) {
  std::string name = parameter.name;
  std::ranges::replace(name, '_', '-');
  return name;
}

std::string symbol_of(const Parameter& parameter) {
  if (!parameter.symbol.empty()) return parameter.symbol;
  if (parameter.type == ParameterType::list) return "LIST";
  if (parameter.type == ParameterType::text_or_file) return "EXPRESSION|FILE";
  if (parameter.may_be_file()) return "FILE";
  return parameter.choices.empty() ? "VALUE" : fmt::format("{}", fmt::join(parameter.choices, "|"));
}

void add_options_for(const Parameter& parameter, std::vector<Option>& options) {
  const std::string name = option_name(parameter);
  std::string help = parameter.help;
  std::erase(help, '`');
  if (parameter.type == ParameterType::boolean) {
    options.insert(options.end(), {{name, "", help}, {"no-" + name, "", "The opposite of --" + name}});
    return;
  }
  const bool is_list = parameter.type == ParameterType::list;
  if (is_list) help += fmt::format(". With commas, any of {}", fmt::join(parameter.choices, ", "));
  if (parameter.fallback && !is_list) help += fmt::format(" ({})", as_written(*parameter.fallback));
  options.push_back({name, symbol_of(parameter), help, is_list});
}

/// Nothing if its option is not given.
std::optional<Value> value_given(const Parameter& parameter, const Arguments& arguments) {
  const std::string name = option_name(parameter);
  if (arguments.has("no-" + name)) {
    if (arguments.has(name)) throw UsageError(fmt::format("give --{0} or --no-{0}, not both", name));
    return false;
  }
  if (!arguments.has(name)) return std::nullopt;
  if (parameter.type == ParameterType::boolean) return true;
  if (parameter.type == ParameterType::integer) return arguments.integer(name);
  if (parameter.type == ParameterType::real &&
      std::ranges::count(parameter.choices, lower_case(arguments.text(name))) == 0)
    return arguments.real(name, parameter.domain());
  if (parameter.type != ParameterType::list) return arguments.text(name);
  Words words;
  for (const std::string& list : arguments.all(name)) {
    for (const std::string_view word : split(list, ',')) {
      if (!trimmed(word).empty()) words.emplace_back(trimmed(word));
    }
  }
  return words;
}

bool may_show_textures(const Path& output) {
  return std::ranges::count(std::array<std::string_view, 7>{".off", ".stl", ".vtu", ".xdmf", ".msh", ".inp", ".bdf"},
                            extension_of(output)) == 0;
}

int run_job_command(const StageType& type, const Arguments& arguments) {
  if (!arguments.has("output")) throw UsageError("-o OUT is missing: the .obj or .h5 file to write");
  const std::string& output = arguments.text("output");
  refuse_overwriting(arguments.text("MESH"), output);
  Chain chain = import_chain(arguments.text("MESH"), arguments);
  Stage& job = chain.add(type.name, type.name);
  for (Parameter parameter : type.parameters) {
    const std::optional<Value> value = value_given(parameter, arguments);
    if (!value) continue;
    if (parameter.may_be_read()) refuse_overwriting(std::get<std::string>(*value), output);
    Value& place = job.parameters.values[parameter.name];
    parameter.name = "--" + option_name(parameter);  // For its messages.
    place = parameter.validated(*value);
  }
  if (job.parameters.has("bake") && !arguments.has("bake") && !may_show_textures(output)) job.set("bake", Words{"off"});
  Stage& out = chain.add("out", "export");
  out.set("path", output);
  out.set("patch_groups", arguments.has("patch-groups"));
  return run_chain(std::move(chain), arguments.has("quiet") ? Telling::warnings : Telling::everything);
}

}  // namespace

Command job_command(const std::string& name) {
  const StageType& type = find_type(stage_registry(), name);
  std::vector<Option> options{
      {"output,o", "OUT", "The result: .obj, .glb, .h5, .html to turn it, or any other format of export"}};
  for (const Parameter& parameter : type.parameters) add_options_for(parameter, options);
  if (std::ranges::count(type.provides, "quads") > 0) options.push_back(patch_groups_option());
  options.insert(options.end(), {weld_option(),
                                 assets_option(),
                                 {"threads", "T", "Threads (all cores)"},
                                 {"quiet,q", "", "Print only warnings and errors"}});
  return {name, type.summary, {"MESH"}, options, [&type](const Arguments& arguments) {
            return run_job_command(type, arguments);
          }};
}

}  // namespace subfield
