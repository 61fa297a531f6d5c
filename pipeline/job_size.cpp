#include "subfield/pipeline/job_size.h"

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

std::vector<Load> guessed_loads(const Job& job) {
  constexpr double file_bytes_per_element = 30;
  return stage_loads(job.stages, input_bytes(job) / file_bytes_per_element);
}

std::string advice_for(const Load& load, double elements) {
  const bool is_refined = load.elements * load.refinement > elements;
  if (load.cells > 0)
    return is_refined ? "; use fewer cells, fewer levels or a coarser cage" : "; use fewer cells or faces";
  return is_refined ? "; use fewer levels or a coarser cage" : "";
}

}  // namespace

double estimate_memory(const Job& job) {
  constexpr double process_bytes = 64e6;
  double bytes = process_bytes;
  for (const Load& load : guessed_loads(job)) bytes += load.bytes;
  return bytes;
}

std::vector<double> shares_of_work(const Job& job) {
  // Most stages spend their time on going through their arrays. Each also has an equal part of a little.
  constexpr double equal_part = 0.2;
  const std::vector<Load> loads = guessed_loads(job);
  double bytes = 0;
  for (const Load& load : loads) bytes += load.bytes + 1;
  std::vector<double> shares;
  shares.reserve(loads.size());
  for (const Load& load : loads)
    shares.push_back(equal_part / static_cast<double>(loads.size()) + (1 - equal_part) * (load.bytes + 1) / bytes);
  return shares;
}

void require_job_fits(const Job& job, const Words& reasons, double elements) {
  const std::vector<Load> loads = stage_loads(job.stages, elements);
  const double available = memory_for_data();
  std::optional<std::size_t> largest;
  for (std::size_t i = 0; i < loads.size(); ++i) {
    if (!reasons[i].empty() && loads[i].bytes > (largest ? loads[*largest].bytes : available)) largest = i;
  }
  if (!largest) return;
  const Load& load = loads[*largest];
  throw InputError(
      fmt::format("{}: stage \"{}\" would work on {:.0f} faces{} and need about {} of memory, but there is {}{}",
                  job.input.string(), job.stages[*largest].name, load.elements * load.refinement,
                  load.cells > 0 ? fmt::format(" with {:.0f} cells", load.cells) : "", format_bytes(load.bytes),
                  format_bytes(available), advice_for(load, elements)));
}

void require_input_fits(const Job& job, const Words& reasons) {
  // A smaller file is read in a moment, and its true count then decides.
  constexpr double large_file = 8e6;
  if (input_bytes(job) < large_file) return;
  for (const Stage& stage : job.stages) {
    if (stage.type->foresee_elements == nullptr) continue;
    if (const double elements = stage.type->foresee_elements(job.input); elements > 0)
      return require_job_fits(job, reasons, elements);
  }
}

}  // namespace subfield
