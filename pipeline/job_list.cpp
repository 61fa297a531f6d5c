#include "subfield/pipeline/job_list.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/hash.h"
#include "subfield/pipeline/home_path.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

std::string spelled(const Value& value) {
  if (const auto* words = std::get_if<Words>(&value))
    return words->empty() ? "none" : fmt::format("{}", fmt::join(*words, "+"));
  return std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : as_written(value);
}

/// For a folder's name. What has to be changed gets a hash, so that different values stay different.
std::string label(const Value& value) {
  constexpr std::size_t longest = 24;
  std::string text = spelled(value).substr(0, longest);
  std::replace_if(
      text.begin(), text.end(),
      [](unsigned char c) { return std::isalnum(c) == 0 && c != '.' && c != '-' && c != '+'; }, '_');
  return text == spelled(value) ? text : text + "-" + hash_text(as_written(value)).substr(0, 6);
}

/// In one pass, so that a name that holds "{job}" stays as it is.
std::string with_names(std::string_view text, const std::string& job, const std::string& stem) {
  std::string result;
  while (!text.empty()) {
    const std::size_t skipped = text.starts_with("{job}") ? 5 : text.starts_with("{stem}") ? 6 : 1;
    result += skipped == 5 ? job : skipped == 6 ? stem : text.substr(0, 1);
    text.remove_prefix(skipped);
  }
  return result;
}

bool names_a_file(const Stage& stage, const std::string& name) {
  return std::any_of(stage.type->parameters.begin(), stage.type->parameters.end(),
                     [&](const Parameter& parameter) { return parameter.name == name && parameter.may_be_file(); });
}

}  // namespace

JobList::JobList(Config config) : config_(std::move(config)), inputs_(find_inputs(config_)) {
  constexpr double max_jobs = 1e6;
  auto count = static_cast<double>(inputs_.size());
  for (const SweepAxis& axis : config_.sweep) count *= static_cast<double>(axis.values.size());
  if (count > max_jobs)
    throw UsageError(fmt::format("the inputs and the sweep make {:.0f} jobs; the limit is {:.0f}", count, max_jobs));
  axes_.resize(config_.sweep.size());
  for (std::size_t i = axes_.size(); i-- > 0;) {
    const SweepAxis& axis = config_.sweep[i];
    axes_[i].stride = combinations_;
    combinations_ *= axis.values.size();
    for (const Value& value : axis.values)
      axes_[i].suffixes.push_back(
          fmt::format("_{}.{}={}", config_.stages[axis.stage].name, axis.parameter, label(value)));
  }
}

std::string JobList::name_of(std::size_t number) const {
  constexpr std::size_t longest_name = 220;
  const std::string& stem = inputs_[number / combinations_].name;
  std::string suffix;
  for (const Axis& axis : axes_) suffix += axis.suffixes[axis.value_in(number)];
  return stem + (stem.size() + suffix.size() <= longest_name ? suffix : "_" + hash_text(suffix).substr(0, 12));
}

Job JobList::operator[](std::size_t number) const {
  const NamedInput& input = inputs_[number / combinations_];
  Job job{.name = name_of(number),
          .input = input.path,
          .stages = config_.stages,
          .config = config_.file,
          .selection = config_.selection,
          .number = number,
          .family = number - number % combinations_};
  job.folder = config_.output / job.name;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    const SweepAxis& axis = config_.sweep[i];
    const Value& value = axis.values[axes_[i].value_in(number)];
    job.stages[axis.stage].parameters.values[axis.parameter] = value;
    job.swept.emplace_back(job.stages[axis.stage].name + "." + axis.parameter, spelled(value));
  }
  const std::string stem = stem_of(input.path);
  for (Stage& stage : job.stages) {
    for (const Parameter& parameter : stage.type->parameters) {
      if (parameter.type != Parameter::Type::command || !stage.parameters.has(parameter.name)) continue;
      for (std::string& word : std::get<Words>(stage.parameters.values.at(parameter.name)))
        word = with_names(word, input.name, stem);
    }
    stage.locate_files([&](const Parameter& parameter, const std::string& text) {
      const bool written = parameter.type == Parameter::Type::output;
      const auto [start, rest] = anchor_path(text, written ? job.folder : config_.folder);
      return start / with_names(rest, written ? job.name : input.name, stem);
    });
  }
  return job;
}

std::vector<Path> JobList::relatives(const Job& job, int stage) const {
  constexpr std::size_t reach = 32;
  // The relatives form a sweep of their own, over the axes that do not reach the stage.
  const std::vector<int> reaching = with_ancestors(job.stages, stage);
  std::vector<const Axis*> free_axes;
  std::size_t first = job.number;
  std::size_t own_place = 0;
  std::size_t count = 1;
  for (std::size_t i = axes_.size(); i-- > 0;) {
    if (std::binary_search(reaching.begin(), reaching.end(), config_.sweep[i].stage)) continue;
    free_axes.push_back(&axes_[i]);
    first -= axes_[i].value_in(job.number) * axes_[i].stride;
    own_place += axes_[i].value_in(job.number) * count;
    count *= axes_[i].suffixes.size();
  }
  std::vector<Path> folders;
  const auto add = [&](std::size_t place) {
    std::size_t number = first;
    for (const Axis* axis : free_axes) {
      number += place % axis->suffixes.size() * axis->stride;
      place /= axis->suffixes.size();
    }
    if (number != job.number) folders.push_back(config_.output / name_of(number));
  };
  for (std::size_t place = 0; place < std::min(count, reach); ++place) add(place);
  for (std::size_t place = std::max(own_place, 2 * reach) - reach; place < own_place; ++place) add(place);
  return folders;
}

std::vector<std::size_t> JobList::representatives() const {
  std::vector<std::size_t> numbers;
  for (std::size_t number = 0; number < size(); number += combinations_) numbers.push_back(number);
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    const SweepAxis& axis = config_.sweep[i];
    // Any other value changes a path only through the job's name, and so one of them stands for all.
    const bool is_path = names_a_file(config_.stages[axis.stage], axis.parameter);
    const std::size_t values = is_path ? axis.values.size() : std::min<std::size_t>(axis.values.size(), 2);
    for (std::size_t value = 1; value < values; ++value) numbers.push_back(value * axes_[i].stride);
  }
  return numbers;
}

}  // namespace subfield
