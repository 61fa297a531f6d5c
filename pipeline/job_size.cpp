#include "subfield/pipeline/job_size.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

constexpr double file_bytes_per_face = 30;

double input_bytes(const Job& job) {
  std::error_code missing;
  const auto size = static_cast<double>(std::filesystem::file_size(job.input, missing));
  return missing ? 0 : size;
}

}  // namespace

std::vector<Load> stage_loads(const Job& job, double faces) {
  std::vector<Load> loads;
  for (const Stage& stage : job.stages) {
    Size input{stage.inputs.empty() ? faces : 0};
    for (const int i : stage.inputs)
      input = {std::max(input.faces, loads[i].size.faces), std::max(input.fine_faces, loads[i].size.fine_faces)};
    const Size size = stage.type->size != nullptr ? stage.type->size(stage.parameters, input) : input;
    loads.push_back({size, stage.type->cost.per_face * input.faces + stage.type->cost.per_fine_face * size.fine_faces});
  }
  return loads;
}

double MemoryEstimator::peak_of(const Job& job) {
  // The program and its libraries, in the run's process and in the worker.
  constexpr double process_bytes = 48e6;
  // A file's text, and what is parsed from it and kept: attributes and textures.
  constexpr double copies_of_file = 2;
  // Beside the largest stage, others run or are being written, and freed memory is not all returned.
  constexpr double share_that_stays = 0.5;
  constexpr double margin = 1.25;
  const auto measure = job.stages.front().type->measure_input;
  if (job.input != input_) size_ = measure != nullptr ? measure(job.input) : InputSize{0, input_bytes(job)};
  input_ = job.input;
  const std::vector<Load> loads = stage_loads(job, size_.faces > 0 ? size_.faces : size_.bytes / file_bytes_per_face);
  double bytes =
      copies_of_file * size_.bytes + (1 - share_that_stays) * std::ranges::max(loads, {}, &Load::bytes).bytes;
  for (const Load& load : loads) bytes += share_that_stays * load.bytes;
  return process_bytes + margin * bytes;
}

std::vector<double> shares_of_work(const Job& job) {
  // Most stages spend their time on going through their arrays.
  std::vector<double> shares;
  for (const Load& load : stage_loads(job, input_bytes(job) / file_bytes_per_face)) shares.push_back(load.bytes + 1);
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= sum;
  return shares;
}

void require_job_fits(const Job& job, const Words& reasons, double faces) {
  // With fewer vectors, or on an easy mesh, a stage takes less than its cost. What then proves too much fails cleanly.
  constexpr double least_share = 0.5;
  std::vector<Load> loads = stage_loads(job, faces);
  for (std::size_t i = 0; i < loads.size(); ++i) loads[i].bytes *= int{!reasons[i].empty()};
  const auto largest = std::ranges::max_element(loads, {}, &Load::bytes);
  if (least_share * largest->bytes <= memory_for_data()) return;
  throw MemoryError(fmt::format(
      "{}stage \"{}\" would work on {:.0f} faces and need about {} of memory, but there is {}{}",
      job.input.empty() ? "" : job.input.string() + ": ", job.stages[largest - loads.begin()].name,
      std::max(faces, largest->size.fine_faces), format_bytes(largest->bytes), format_bytes(memory_for_data()),
      largest->size.fine_faces > faces ? "; use fewer levels, fewer quads or a coarser cage" : ""));
}

void require_input_fits(const Job& job, const Words& reasons) {
  // A smaller file is read in a moment, and its true count then decides.
  constexpr double large_file = 8e6;
  const auto foresee = job.stages.front().type->foresee_faces;
  const bool is_stored = reasons.front().empty() && !job.folder.empty();
  if (foresee == nullptr || (!is_stored && input_bytes(job) < large_file)) return;
  if (const double faces = foresee(is_stored ? job.file_of(0) : job.input); faces > 0)
    require_job_fits(job, reasons, faces);
}

}  // namespace subfield
