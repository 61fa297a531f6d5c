#include "subfield/pipeline/job_size.h"

#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

double input_bytes(const Job& job) {
  std::error_code missing;
  const auto size = static_cast<double>(std::filesystem::file_size(job.input, missing));
  return missing ? 0 : size;
}

constexpr double file_bytes_per_element = 30;

InputSize measure_input(const Job& job, MemoryEstimator::Loops loops) {
  const Stage& reader = job.stages.front();
  const auto measure = reader.type->measure_input;
  InputSize size = measure != nullptr ? measure(job.input) : InputSize{0, input_bytes(job)};
  if (size.elements == 0) size.elements = size.bytes / file_bytes_per_element;
  const bool loops_matter = std::any_of(job.stages.begin(), job.stages.end(),
                                        [](const Stage& stage) { return stage.type->grows_with_loops; });
  if (loops == MemoryEstimator::Loops::counted && loops_matter && reader.type->count_loops != nullptr)
    size.loops = reader.type->count_loops(job.input, reader.parameters);
  return size;
}

std::string advice_for(const Load& load, double elements) {
  const bool is_refined = load.elements * load.refinement > elements;
  if (load.advice != nullptr) return fmt::format("; {}", load.advice);
  if (load.cells > 0)
    return is_refined ? "; use fewer cells, fewer levels or a coarser cage" : "; use fewer cells or faces";
  return is_refined ? "; use fewer levels or a coarser cage" : "";
}

}  // namespace

double MemoryEstimator::peak_of(const Job& job) {
  // The program and its libraries, in the run's process and in the worker.
  constexpr double process_bytes = 48e6;
  // A file's text, and what is parsed from it and kept: attributes and textures.
  constexpr double copies_of_file = 2;
  // The loads are those of ordinary meshes.
  constexpr double margin = 1.25;
  if (job.input != input_) size_ = measure_input(job, loops_);
  input_ = job.input;
  // Stages can run side by side, a result is written while the next is computed, and freed memory is not all returned.
  double bytes = copies_of_file * size_.bytes;
  for (const Load& load : stage_loads(job.stages, size_, Sizes::possible)) bytes += load.bytes + load.possible_bytes;
  return process_bytes + margin * bytes;
}

std::vector<double> shares_of_work(const Job& job) {
  // Most stages spend their time on going through their arrays. Each also has an equal part of a little.
  constexpr double equal_part = 0.2;
  const std::vector<Load> loads = stage_loads(job.stages, {input_bytes(job) / file_bytes_per_element}, Sizes::sure);
  double bytes = 0;
  for (const Load& load : loads) bytes += load.bytes + 1;
  std::vector<double> shares;
  shares.reserve(loads.size());
  for (const Load& load : loads)
    shares.push_back(equal_part / static_cast<double>(loads.size()) + (1 - equal_part) * (load.bytes + 1) / bytes);
  return shares;
}

void require_job_fits(const Job& job, const Words& reasons, const InputSize& size) {
  const std::vector<Load> loads = stage_loads(job.stages, size, Sizes::sure);
  const double available = memory_for_data();
  std::optional<std::size_t> largest;
  for (std::size_t i = 0; i < loads.size(); ++i) {
    if (!reasons[i].empty() && loads[i].bytes > (largest ? loads[*largest].bytes : available)) largest = i;
  }
  if (!largest) return;
  const Load& load = loads[*largest];
  throw MemoryError(
      fmt::format("{}stage \"{}\" would work on {:.0f} faces{} and need about {} of memory, but there is {}{}",
                  job.input.empty() ? "" : job.input.string() + ": ", job.stages[*largest].name,
                  load.elements * load.refinement, load.cells > 0 ? fmt::format(" with {:.0f} cells", load.cells) : "",
                  format_bytes(load.bytes), format_bytes(available), advice_for(load, size.elements)));
}

void require_input_fits(const Job& job, const Words& reasons) {
  // A smaller file is read in a moment, and its true count then decides.
  constexpr double large_file = 8e6;
  const auto foresee = job.stages.front().type->foresee_elements;
  const bool is_stored = reasons.front().empty() && !job.folder.empty();
  if (foresee == nullptr || (!is_stored && input_bytes(job) < large_file)) return;
  if (const double elements = foresee(is_stored ? job.file_of(0) : job.input); elements > 0)
    require_job_fits(job, reasons, {elements});
}

}  // namespace subfield
