#include "subfield/geometry/quads/integer_choices.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/cell_complex.h"
#include "subfield/geometry/quads/strip_search.h"

namespace subfield {
namespace {

/// The faces at which a tube or a hole is less than three cells around.
std::vector<int> pinched_faces(const ConeMesh& mesh, const EdgeVectors& vectors) {
  constexpr double short_edge = 3;
  const auto is_short = [](Complex vector) { return std::abs(vector) < short_edge; };
  if (std::none_of(vectors.begin(), vectors.end(), is_short)) return {};
  const FixedPointMap map(mesh, vectors);
  const CellComplex complex(map);
  std::vector<int> faces;
  for (const int cell : complex.pinched_cells()) faces.push_back(complex.cells()[cell].face);
  sort_unique(faces);
  return faces;
}

/// Nothing if none is found.
std::optional<IntegerChoice> choice_at_scale(const ConeMesh& mesh, double scale) {
  constexpr int most_widenings = 8;
  EdgeVectors wanted = mesh.vectors;
  for (Complex& vector : wanted) vector *= scale;
  StripSearch search(mesh, std::move(wanted));
  for (int widenings = 0; widenings <= most_widenings && search.run(); ++widenings) {
    const std::vector<int> pinched = pinched_faces(mesh, search.vectors());
    if (pinched.empty()) return IntegerChoice{scale, search.vectors(), search.mean_distortion()};
    search.widen(pinched);
  }
  return std::nullopt;
}

}  // namespace

std::optional<IntegerChoice> choose_integers(const ConeMesh& mesh, double most_growth) {
  constexpr int most_tries = 8;
  constexpr double near_enough = 0.015;
  // Below it, the few cells that small features leave would have to stretch over all the rest.
  constexpr double least_share_of_scale = 0.5;
  // A miss of the count by 3% is as bad as cells that are all off by about a tenth of their size.
  constexpr double weight_of_miss = 10;
  const auto growth = [&](const IntegerChoice& choice) { return area_of(choice.vectors) / area_of(mesh.vectors); };
  const auto miss = [&](const IntegerChoice& choice) { return std::abs(std::log(growth(choice))); };

  // Each face has half a cell at least.
  double scale = std::sqrt(std::max(1.0, mesh.face_count() / (2 * area_of(mesh.vectors))));
  std::vector<IntegerChoice> choices;
  for (double step = 1.02; choices.empty() && scale * scale <= most_growth; step = std::min(1.5, step * step)) {
    if (std::optional<IntegerChoice> choice = choice_at_scale(mesh, scale)) choices.push_back(std::move(*choice));
    if (choices.empty()) scale *= step;
  }
  if (choices.empty()) return std::nullopt;

  // The count is a ragged staircase in the scale, so the steps toward it get shorter each time that it is passed.
  const double least_scale = least_share_of_scale * scale;
  double damping = 1;
  for (int tries = 1; tries < most_tries && miss(choices.back()) > near_enough && scale > least_scale; ++tries) {
    const bool was_over = growth(choices.back()) > 1;
    scale = std::max(least_scale, choices.back().scale * std::pow(growth(choices.back()), -damping / 2));
    std::optional<IntegerChoice> choice = choice_at_scale(mesh, scale);
    if (!choice || (growth(*choice) > 1) != was_over) damping *= 0.7;
    if (choice) choices.push_back(std::move(*choice));
  }
  const auto cost = [&](const IntegerChoice& c) { return weight_of_miss * miss(c) * miss(c) + c.mean_distortion; };
  return *std::ranges::min_element(choices, {}, cost);
}

}  // namespace subfield
