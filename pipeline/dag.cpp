#include "subfield/pipeline/dag.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/text.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

class Linker {
 public:
  explicit Linker(const std::vector<DeclaredStage>& declared) : declared_(declared) {
    for (const DeclaredStage& stage : declared) names_.push_back(stage.stage.name);
    for (const DeclaredStage& stage : declared) link(stage);
  }

  std::vector<Stage> stages;

 private:
  [[noreturn]] static void fail(const DeclaredStage& declared, const std::string& cause) {
    throw UsageError(fmt::format("{}: stage \"{}\" {}", declared.place, declared.stage.name, cause));
  }

  int link(const DeclaredStage& declared) {
    const std::string& name = declared.stage.name;
    if (const auto done = numbers_.find(name); done != numbers_.end()) return done->second;
    if (const auto again = std::find(path_.begin(), path_.end(), name); again != path_.end()) {
      fail(declared, fmt::format("is in a cycle: {} needs {}", fmt::join(again, path_.end(), " needs "), name));
    }
    path_.push_back(name);
    Stage stage = declared.stage;
    for (const std::string& input : declared.inputs) {
      const auto found = std::find(names_.begin(), names_.end(), input);
      if (found == names_.end())
        fail(declared,
             fmt::format("has the input \"{}\", which is not a stage{}", printable(input), suggestion(input, names_)));
      stage.inputs.push_back(link(declared_[found - names_.begin()]));
    }
    path_.pop_back();
    match_kinds(declared, stage);

    const std::optional<Words> chosen = chosen_kinds(declared);
    const Words& own = chosen ? *chosen : stage.type->provides;
    std::set<std::string> provided(own.begin(), own.end());
    for (const std::string& kind : chosen ? Words() : stage.type->passes) {
      if (kinds_[stage.inputs[0]].contains(kind)) provided.insert(kind);
    }
    kinds_.push_back(std::move(provided));
    stages.push_back(std::move(stage));
    return numbers_[name] = static_cast<int>(stages.size()) - 1;
  }

  static std::optional<Words> chosen_kinds(const DeclaredStage& declared) {
    if (declared.stage.type->link == nullptr) return std::nullopt;
    try {
      return declared.stage.type->link(declared.stage.parameters, declared.inputs);
    } catch (const InputError& error) {
      fail(declared, fmt::format("does not fit its inputs: {}", error.what()));
    }
  }

  void match_kinds(const DeclaredStage& declared, Stage& stage) const {
    Words wanted = stage.type->inputs;
    if (stage.type->takes_any_inputs()) {
      if (stage.inputs.empty()) fail(declared, "needs an input: a stage's name, or a list of names");
      return;
    }
    if (stage.inputs.size() < wanted.size())
      wanted.resize(std::max(stage.inputs.size(), wanted.size() - stage.type->optional_inputs));
    if (stage.inputs.size() != wanted.size()) {
      fail(declared, wanted.empty()
                         ? "takes no input"
                         : fmt::format("takes {} input{} ({}), but has {}", wanted.size(), wanted.size() > 1 ? "s" : "",
                                       fmt::join(wanted, ", "), stage.inputs.size()));
    }
    const auto misfit = [&] {
      return std::mismatch(wanted.begin(), wanted.end(), stage.inputs.begin(),
                           [&](const std::string& kind, int input) { return kinds_[input].contains(kind); });
    };
    for (std::size_t turns = 0; turns < wanted.size() && misfit().first != wanted.end(); ++turns)
      std::rotate(stage.inputs.begin(), stage.inputs.begin() + 1, stage.inputs.end());
    if (const auto [kind, input] = misfit(); kind != wanted.end()) {
      fail(declared, fmt::format("needs an input of the kind \"{}\", but \"{}\" (type {}) gives only: {}", *kind,
                                 stages[*input].name, stages[*input].type->name, fmt::join(kinds_[*input], ", ")));
    }
  }

  const std::vector<DeclaredStage>& declared_;
  Words names_;
  std::map<std::string, int> numbers_;
  Words path_;
  std::vector<std::set<std::string>> kinds_;
};

}  // namespace

std::vector<Stage> link_stages(const std::vector<DeclaredStage>& declared) { return Linker(declared).stages; }

std::string to_dot(const std::vector<Stage>& stages) {
  std::string dot = "digraph subfield {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n";
  for (const Stage& stage : stages) {
    const std::string name = as_written(stage.name);
    dot += fmt::format("  {} [label={}\\n{}\"];\n", name, name.substr(0, name.size() - 1), stage.type->name);
    for (const int input : stage.inputs) dot += fmt::format("  {} -> {};\n", as_written(stages[input].name), name);
  }
  return dot + "}\n";
}

}  // namespace subfield
