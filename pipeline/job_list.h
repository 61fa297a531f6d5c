#pragma once

#include "subfield/pipeline/config.h"
#include "subfield/pipeline/inputs.h"
#include "subfield/pipeline/job.h"

namespace subfield {

/// A config's jobs, ordered by input and then by combination. Each is made when it is asked for.
class JobList {
 public:
  /// Throws UsageError if there are no inputs, or too many jobs.
  explicit JobList(Config config);

  const Config& config() const { return config_; }
  std::size_t size() const { return inputs_.size() * combinations_; }
  Job operator[](std::size_t number) const;
  /// Much quicker than making the job.
  std::string name_of(std::size_t number) const;

  /// The folders of other jobs in which this stage has the same parameters and inputs: the first ones of the sweep, and
  /// those just before this job.
  std::vector<Path> relatives(const Job& job, int stage) const;

  /// A few jobs among which any path that the config writes twice shows: the first on each input, and those on the
  /// first input that differ from it in one value.
  std::vector<std::size_t> representatives() const;

 private:
  /// For one axis of the sweep.
  struct Axis {
    /// How many jobs pass before it takes its next value. The last axis varies fastest.
    std::size_t stride = 1;
    /// What each value adds to a job's name.
    Words suffixes;

    std::size_t value_in(std::size_t number) const { return number / stride % suffixes.size(); }
  };

  Config config_;
  std::vector<NamedInput> inputs_;
  std::vector<Axis> axes_;
  std::size_t combinations_ = 1;
};

/// Every `step`-th job, from `first` on.
struct Shard {
  std::size_t first = 0;
  std::size_t step = 1;

  std::size_t size_among(std::size_t jobs) const { return first < jobs ? (jobs - first - 1) / step + 1 : 0; }
  std::size_t operator[](std::size_t i) const { return first + i * step; }
};

}  // namespace subfield
