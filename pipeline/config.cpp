#include "subfield/pipeline/config.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/pipeline/dag.h"
#include "subfield/pipeline/home_path.h"
#include "subfield/pipeline/toml.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

constexpr std::size_t max_stages = 1000;

/// Runs `work`, and starts any UsageError with `place`.
template <class Work>
auto at_place(const std::string& place, const Work& work) {
  try {
    return work();
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("{}: {}", place, error.what()));
  }
}

/// TOML allows neither a bare CR nor the end mark of DOS.
std::string with_plain_line_ends(std::string text) {
  for (std::size_t at = text.find('\r'); at != std::string::npos; at = text.find('\r', at + 1)) {
    if (text[at + 1] != '\n') text[at] = '\n';
  }
  if (text.ends_with('\x1A')) text.pop_back();
  return text;
}

/// Bytes that are not UTF-8 have been replaced, which is harmless only in a comment.
std::string text_of(const toml::node& node) {
  const std::string& text = node.as_string()->get();
  if (text.find("\uFFFD") != std::string::npos)
    throw UsageError("this text is in a legacy code page; save the config as UTF-8");
  return text;
}

Value value_of(const toml::node& node) {
  if (node.is_boolean()) return node.as_boolean()->get();
  if (node.is_integer()) return node.as_integer()->get();
  if (node.is_floating_point()) return node.as_floating_point()->get();
  if (node.is_string()) return text_of(node);
  if (!node.is_array()) throw UsageError("a value must be true or false, a number, a text in quotes, or a list");
  Words words;
  for (const toml::node& item : *node.as_array()) {
    if (!item.is_string() && !item.is_number()) throw UsageError("a list must hold texts in quotes");
    words.push_back(item.is_string() ? text_of(item) : fmt::format("{}", item.value_or(0.0)));
  }
  return words;
}

/// As TOML if it is that, and else as text, so that a word needs no quotes in the shell.
Value value_of(const std::string& text) {
  try {
    if (const toml::table table = parse_toml("value = " + text); table.size() == 1)
      return value_of(*table.get("value"));
  } catch (const toml::parse_error&) {
    if (text.starts_with('[') && text.ends_with(']'))
      throw UsageError("a list is written as in TOML, with its texts in quotes");
  }
  return text;
}

Value path_of(const toml::node& node) { return value_of(node); }

/// A folder may be named 2024 or 2024-12-24, which TOML would take for a number and a date.
Value path_of(const std::string& text) { return text.find_first_of("[\"'") == 0 ? value_of(text) : text; }

Words names_of(const Value& value, const char* key) {
  if (const auto* one = std::get_if<std::string>(&value)) return {*one};
  if (const auto* list = std::get_if<Words>(&value)) return *list;
  throw UsageError(fmt::format("{} must be a text in quotes, or a list of them", key));
}

using Entry = std::pair<std::string, const toml::node*>;

std::vector<Entry> in_file_order(const toml::table& table) {
  std::vector<Entry> entries;
  for (const auto& [key, node] : table) entries.emplace_back(key.str(), &node);
  std::stable_sort(entries.begin(), entries.end(),
                   [](const Entry& a, const Entry& b) { return a.second->source().begin < b.second->source().begin; });
  return entries;
}

class ConfigReader {
 public:
  ConfigReader(const Path& path, const Registry& registry) : name_(path.string()), registry_(registry) {
    config_.file = path;
    config_.folder = path.parent_path();
    config_.output = config_.folder / "out";
  }

  Config read(const std::string& text, const Words& overrides) {
    const toml::table root = parse(text);
    for (const Entry& entry : in_file_order(root)) {
      if (entry.first == "stages" || entry.first == "sweep") continue;
      at_place(place(*entry.second), [&] { set_top(entry.first, *entry.second, place(*entry.second)); });
    }
    std::vector<DeclaredStage> declared;
    for (const Entry& entry : table_entries(root.get("stages"), "stages"))
      declared.push_back(read_stage(entry.first, *entry.second));
    if (declared.empty())
      throw UsageError(fmt::format("{}:1: there are no stages; add a table such as [stages.mesh]", name_));
    if (declared.size() > max_stages)
      throw UsageError(fmt::format("{}: a config may have {} stages at most", declared[max_stages].place, max_stages));
    config_.stages = link_stages(declared);
    for (const Entry& entry : table_entries(root.get("sweep"), "sweep")) {
      if (!entry.second->is_table()) read_axis(entry.first, *entry.second);
      if (!entry.second->is_table()) continue;
      for (const Entry& inner : in_file_order(*entry.second->as_table()))
        read_axis(entry.first + "." + inner.first, *inner.second);
    }
    for (const std::string& assignment : overrides)
      at_place("--set " + printable(assignment), [&] { override_with(assignment); });
    for (const Stage& stage : config_.stages)
      at_place(place(*root.at("stages").as_table()->get(stage.name)), [&] { stage.require_complete(); });
    if (config_.inputs.empty())
      throw UsageError(fmt::format("{}:1: there are no inputs; add a line such as inputs = [\"meshes/*.obj\"]", name_));
    return std::move(config_);
  }

 private:
  std::string place(const toml::node& node) const { return fmt::format("{}:{}", name_, node.source().begin.line); }

  toml::table parse(const std::string& text) const {
    try {
      return parse_toml(text);
    } catch (const toml::parse_error& error) {
      const bool comma = error.description().find("saw ','") != std::string_view::npos;
      throw UsageError(fmt::format("{}:{}: {}{}", name_, error.source().begin.line, printable(error.description()),
                                   comma ? "; a decimal comma is not read: use a point" : ""));
    }
  }

  std::vector<Entry> table_entries(const toml::node* node, const std::string& what) const {
    if (node == nullptr) return {};
    if (!node->is_table())
      throw UsageError(fmt::format("{}: {} must be a table, as in [{}]", place(*node), what, what));
    return in_file_order(*node->as_table());
  }

  template <class Source>
  void set_top(const std::string& key, const Source& source, const std::string& where) {
    if (key == "inputs") {
      config_.inputs = names_of(path_of(source), "inputs");
      config_.inputs_place = where;
    } else if (key == "output") {
      const Value text = Parameter{key, Parameter::Type::output, ""}.validated(path_of(source));
      const auto [start, rest] = anchor_path(std::get<std::string>(text), config_.folder);
      config_.output = start / rest;
    } else if (key == "time_limit") {
      config_.time_limit =
          std::get<double>(Parameter::real(key, 0, 0, longest_time_limit, "").validated(value_of(source)));
    } else {
      throw UsageError(fmt::format("there is no key \"{}\"{}", printable(key),
                                   suggestion(key, {"inputs", "output", "time_limit", "stages", "sweep"})));
    }
  }

  DeclaredStage read_stage(const std::string& name, const toml::node& node) const {
    constexpr std::size_t longest_name = 100;
    if (name.empty() || name.size() > longest_name || printable(name) != name ||
        name.find_first_of("./\\") != std::string::npos) {
      throw UsageError(fmt::format("{}: \"{}\" cannot name a stage, as it names a file: leave out dots and slashes",
                                   place(node), printable(name)));
    }
    const std::vector<Entry> entries = table_entries(&node, "stages." + name);
    const toml::node* type = node.as_table()->get("type");
    if (type == nullptr || !type->is_string())
      throw UsageError(fmt::format("{}: stage \"{}\" needs a type, as in type = \"import\"", place(node), name));
    DeclaredStage declared{
        at_place(place(*type), [&] { return Stage(name, find_type(registry_, type->as_string()->get())); }),
        {},
        place(node)};
    for (const Entry& entry : entries) {
      at_place(place(*entry.second), [&] {
        if (entry.first == "inputs")
          throw UsageError(fmt::format(R"(stage "{}" has no parameter "inputs"; did you mean "input"?)", name));
        if (entry.first == "input") {
          declared.inputs = names_of(value_of(*entry.second), "input");
          declared.place = place(*entry.second);
        } else if (entry.first != "type") {
          declared.stage.set(entry.first, value_of(*entry.second));
        }
      });
    }
    return declared;
  }

  /// The axis of "stage.parameter", still without values.
  SweepAxis axis_of(const std::string& key) const {
    const std::size_t dot = key.find('.');
    if (dot == std::string::npos)
      throw UsageError(fmt::format("\"{}\" must be of the form \"stage.parameter\"", printable(key)));
    return {find_stage(config_.stages, key.substr(0, dot)), key.substr(dot + 1), {}};
  }

  /// False if the parameter has none.
  bool end_sweep(const SweepAxis& axis) {
    const auto is_same = [&](const SweepAxis& other) {
      return other.stage == axis.stage && other.parameter == axis.parameter;
    };
    return std::erase_if(config_.sweep, is_same) > 0;
  }

  void read_axis(const std::string& key, const toml::node& node) {
    at_place(place(node), [&] {
      SweepAxis axis = axis_of(key);
      if (!node.is_array() || node.as_array()->empty())
        throw UsageError("a sweep needs a list of values, as in [2, 3]");
      Stage& stage = config_.stages[axis.stage];
      std::set<Value> seen;
      for (const toml::node& item : *node.as_array()) {
        stage.set(axis.parameter, value_of(item));
        const Value& value = stage.parameters.values.at(axis.parameter);
        if (!seen.insert(value).second) throw UsageError(fmt::format("the sweep has {} twice", as_written(value)));
        axis.values.push_back(value);
      }
      end_sweep(axis);
      config_.sweep.push_back(std::move(axis));
    });
  }

  void override_with(const std::string& assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) throw UsageError("it must be of the form KEY=VALUE");
    std::string key = assignment.substr(0, equals);
    if (key == "inputs") config_.selection += assignment + "\n";
    if (key.find('.') == std::string::npos) return set_top(key, assignment.substr(equals + 1), "--set inputs");
    if (key.starts_with("stages.") && std::count(key.begin(), key.end(), '.') == 2) key.erase(0, key.find('.') + 1);
    const SweepAxis axis = axis_of(key);
    config_.stages[axis.stage].set(axis.parameter, value_of(assignment.substr(equals + 1)));
    if (end_sweep(axis)) config_.selection += assignment + "\n";
  }

  std::string name_;
  const Registry& registry_;
  Config config_;
};

}  // namespace

Config parse_config(const Path& path, std::string bytes, const Registry& registry, const Words& overrides) {
  const std::string text = as_usage([&] { return decode_text(path.string(), std::move(bytes)); });
  return ConfigReader(path, registry).read(with_plain_line_ends(valid_utf8(text)), overrides);
}

Config load_config(const Path& path, const Registry& registry, const Words& overrides) {
  return parse_config(path, as_usage([&] { return read_input(path); }), registry, overrides);
}

}  // namespace subfield
