#include "subfield/geometry/integrability/agreeing_constraints.h"

#include <algorithm>

#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The map by least squares, which is one solve, and says enough of the one that curl removal would find.
struct TrialMap {
  TrialMap(const TriangleMesh& mesh, const RosyOptions& options) : field(smoothest_rosy(mesh, options)) {
    // Whether aligned edges can be held is another question.
    std::erase_if(field.locks, [](const Lock& lock) { return lock.kind != Lock::Kind::vector; });
    const std::array modes{nearest_locked_mode(mesh, field, field_mode(mesh, field, 1))};
    distortion = mean_distortion(mesh, modes[0].form);
    field.vectors = vectors_of_modes(mesh, field.n, modes);
  }

  DirectionalField field;
  double distortion = 0;
};

}  // namespace

std::vector<Constraint> agreeing_constraints(const TriangleMesh& mesh, const RosyOptions& options) {
  constexpr int few = 100;
  constexpr double affordable = 0.1;  // Of the mean distortion.
  constexpr double widest_miss = 10 * one_degree;
  const std::vector<Constraint>& given = options.constraints;
  std::vector<int> hard = parallel_filter(static_cast<int>(given.size()), [&](int i) { return !given[i].weight; });
  if (std::ssize(hard) < few || options.n <= 2) return given;

  const auto with_first_hard = [&](std::size_t count) {
    RosyOptions trial = options;
    for (const int i : std::span(hard).subspan(count)) trial.constraints[i].weight = weight_of_softened;
    return trial;
  };
  const TrialMap free(mesh, with_first_hard(0));
  std::vector<double> errors(given.size());
  for (const int i : hard)
    errors[i] = lock_error(free.field, {given[i].face, nonzero_tangent(mesh, given[i]).normalized()});
  std::ranges::stable_sort(hard, {}, [&](int i) { return errors[i]; });
  const auto is_affordable = [&](std::size_t count) {
    return TrialMap(mesh, with_first_hard(count)).distortion <= free.distortion + affordable;
  };
  if (is_affordable(hard.size())) return given;
  std::size_t count = std::ranges::count_if(hard, [&](int i) { return errors[i] < widest_miss; });
  while (count > 0 && !is_affordable(count)) count /= 2;
  return with_first_hard(count).constraints;
}

}  // namespace subfield
