#include "subfield/pipeline/stage.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

/// The item of that name. `missing` starts the error if there is none.
template <class Item>
const Item& named(const std::vector<Item>& items, const std::string& name, std::string_view missing) {
  Words names;
  for (const Item& item : items) {
    if (item.name == name) return item;
    names.push_back(item.name);
  }
  throw UsageError(fmt::format("{} \"{}\"{}", missing, printable(name), suggestion(name, names)));
}

/// A command may name a file by a whole argument, or as the value of an option such as `--weights=file`.
std::vector<Path> files_in_list(const Parameter& parameter, const Words& words,
                                const std::function<Path(const Parameter&, const std::string&)>& place) {
  std::vector<Path> files;
  for (const std::string& word : words) {
    for (const std::string& name : {word, word.substr(word.find('=') + 1)}) {
      const Path path = place(parameter, name);
      if (std::error_code ignored; parameter.type == Parameter::Type::command && !is_regular_file(path, ignored))
        continue;
      files.push_back(path);
      break;
    }
  }
  return files;
}

}  // namespace

const StageType& find_type(const Registry& registry, const std::string& name) {
  return named(registry, lower_case(name), "there is no stage type");
}

int find_stage(const std::vector<Stage>& stages, const std::string& name) {
  return static_cast<int>(&named(stages, name, "there is no stage") - stages.data());
}

Stage::Stage(std::string stage_name, const StageType& stage_type, std::vector<int> stage_inputs)
    : name(std::move(stage_name)), type(&stage_type), inputs(std::move(stage_inputs)) {
  for (const Parameter& parameter : type->parameters) {
    if (parameter.fallback) parameters.values[parameter.name] = *parameter.fallback;
  }
}

void Stage::set(const std::string& parameter, Value value) {
  const Parameter& declared = named(type->parameters, parameter, fmt::format("stage \"{}\" has no parameter", name));
  try {
    parameters.values[parameter] = declared.validated(std::move(value));
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("stage \"{}\": {}", name, error.what()));
  }
}

void Stage::set_file(const std::string& parameter, const TextOrArray& given) {
  const Dataset* array = std::get_if<Dataset>(&given);
  set(parameter, array != nullptr ? "(an array)" : std::get<std::string>(given));
  if (array != nullptr) parameters.arrays[parameter] = *array;
}

void Stage::require_complete() const {
  for (const Parameter& parameter : type->parameters) {
    if (!parameter.required || parameters.has(parameter.name)) continue;
    throw UsageError(
        fmt::format("stage \"{}\" needs the parameter \"{}\": {}", name, parameter.name, parameter.domain()));
  }
  if (type->check != nullptr) as_usage([&] { type->check(parameters); });
}

void Stage::locate_files(const std::function<Path(const Parameter&, const std::string&)>& place) {
  using Type = Parameter::Type;
  for (const Parameter& parameter : type->parameters) {
    if (parameters.has(parameter.name) && (parameter.type == Type::files || parameter.type == Type::command))
      parameters.file_lists[parameter.name] = files_in_list(parameter, parameters.list(parameter.name), place);
    if (!parameters.has(parameter.name) || !parameter.may_be_file() || parameters.array(parameter.name) != nullptr)
      continue;
    const std::string& text = parameters.text(parameter.name);
    if (std::find(parameter.choices.begin(), parameter.choices.end(), text) != parameter.choices.end()) continue;
    const Path path = place(parameter, text);
    if (std::error_code ignored; parameter.type != Type::text_or_file || is_regular_file(path, ignored))
      parameters.files[parameter.name] = path;
  }
}

void Stage::check_texts() const {
  for (const Parameter& parameter : type->parameters) {
    const bool is_text = parameter.type == Parameter::Type::text_or_file && !parameters.file(parameter.name) &&
                         parameters.array(parameter.name) == nullptr;
    if (is_text && parameter.check && parameters.has(parameter.name))
      parameter.check(parameters.values.at(parameter.name));
  }
}

std::vector<int> with_ancestors(const std::vector<Stage>& stages, int last) {
  std::vector<bool> needed(stages.size(), false);
  needed[last] = true;
  std::vector<int> found;
  for (int i = last; i >= 0; --i) {
    if (!needed[i]) continue;
    found.insert(found.begin(), i);
    for (const int input : stages[i].inputs) needed[input] = true;
  }
  return found;
}

}  // namespace subfield
