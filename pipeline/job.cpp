#include "subfield/pipeline/job.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/hash.h"
#include "subfield/pipeline/inputs.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

std::string spelled(const Value& value) {
  if (const auto* words = std::get_if<Words>(&value))
    return words->empty() ? "none" : fmt::format("{}", fmt::join(*words, "+"));
  return std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : to_json(value);
}

/// For a folder's name. What has to be changed gets a hash, so that different values stay different.
std::string label(const Value& value) {
  constexpr std::size_t longest = 24;
  std::string text = spelled(value).substr(0, longest);
  std::replace_if(
      text.begin(), text.end(),
      [](unsigned char c) { return std::isalnum(c) == 0 && c != '.' && c != '-' && c != '+'; }, '_');
  return text == spelled(value) ? text : text + "-" + hash_text(to_json(value)).substr(0, 6);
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

Job make_job(const Config& config, const NamedInput& input, std::size_t combination) {
  constexpr std::size_t longest_name = 220;
  Job job{input.name, input.path, {}, config.stages};
  std::string suffix;
  for (std::size_t i = config.sweep.size(); i-- > 0;) {  // The last axis varies fastest.
    const SweepAxis& axis = config.sweep[i];
    const Value& value = axis.values[combination % axis.values.size()];
    combination /= axis.values.size();
    job.stages[axis.stage].parameters.values[axis.parameter] = value;
    job.swept.insert(job.swept.begin(), {job.stages[axis.stage].name + "." + axis.parameter, spelled(value)});
    suffix.insert(0, fmt::format("_{}={}", job.swept[0].first, label(value)));
  }
  job.name += job.name.size() + suffix.size() <= longest_name ? suffix : "_" + hash_text(suffix).substr(0, 12);
  job.folder = config.output / job.name;
  const std::string stem = stem_of(input.path);
  for (Stage& stage : job.stages) {
    stage.locate_files([&](const Parameter& parameter, const std::string& text) {
      const bool written = parameter.type == Parameter::Type::output;
      return (written ? job.folder : config.folder) / with_names(text, written ? job.name : input.name, stem);
    });
  }
  return job;
}

void refuse_collisions(const std::vector<Job>& jobs) {
  const auto normal = [](const Path& path) { return std::filesystem::absolute(path).lexically_normal(); };
  struct Output {
    const Stage& stage;
    const Parameter& parameter;
    Path path;
  };
  std::vector<Output> outputs;
  std::set<Path> taken;
  for (const Job& job : jobs) {
    taken.insert(normal(job.input));
    for (int i = 0; i < std::ssize(job.stages); ++i) {
      const Stage& stage = job.stages[i];
      taken.insert(normal(job.file_of(i)));
      for (const Parameter& parameter : stage.type->parameters) {
        const auto path = stage.parameters.file(parameter.name);
        if (!path) continue;
        if (parameter.type == Parameter::Type::output) {
          outputs.push_back({stage, parameter, *path});
        } else {
          taken.insert(normal(*path));
        }
      }
    }
  }
  for (const auto& [stage, parameter, path] : outputs) {
    if (taken.insert(normal(path)).second) continue;
    throw UsageError(
        fmt::format("stage \"{}\" would write {}, which is an input or another stage's file; change its {}", stage.name,
                    path.string(), parameter.name));
  }
}

}  // namespace

std::vector<Job> make_jobs(const Config& config) {
  constexpr double max_jobs = 1e6;
  const std::vector<NamedInput> inputs = find_inputs(config);
  double combinations = 1;
  for (const SweepAxis& axis : config.sweep) combinations *= static_cast<double>(axis.values.size());
  if (const double count = combinations * static_cast<double>(inputs.size()); count > max_jobs) {
    throw UsageError(fmt::format("the inputs and the sweep make {:.0f} jobs; the limit is {:.0f}", count, max_jobs));
  }
  std::vector<Job> jobs;
  for (const NamedInput& input : inputs) {
    const auto family = std::make_shared<std::vector<Path>>();
    for (std::size_t combination = 0; combination < static_cast<std::size_t>(combinations); ++combination) {
      jobs.push_back(make_job(config, input, combination));
      jobs.back().family = family;
      family->push_back(jobs.back().folder);
    }
  }
  refuse_collisions(jobs);
  return jobs;
}

}  // namespace subfield
