#include "subfield/geometry/quantization/integer_choices.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quantization/cell_complex.h"
#include "subfield/geometry/quantization/quantize.h"
#include "subfield/geometry/quantization/strip_search.h"

namespace subfield {
namespace {

/// Tries one scale after another, and keeps what works.
class ScaleSearch {
 public:
  ScaleSearch(const ConeMesh& mesh, double cells, const ProgressObserver& progress)
      : mesh_(mesh), progress_(progress), wanted_area_(cells), own_area_(area_of(mesh.vectors)) {}

  /// Rounding works at a large enough scale. False if that is far beyond `max_cells`.
  bool find_first() {
    constexpr double short_step = 1.02;  // A failure may be bad luck.
    constexpr double long_step = 1.4;
    double scale = first_scale();
    for (int tries = 0; scale <= scale_for(2.0 * max_cells); ++tries) {
      if (round_at(scale)) return true;
      scale *= tries == 0 ? short_step : long_step;
    }
    return false;
  }

  /// The count is a ragged staircase in the scale, so the steps toward it get shorter each time that it is passed.
  void approach_count() {
    constexpr int most_tries = 8;
    constexpr int many_faces = 800;  // On these, each try is dear.
    const double near_enough = mesh_.face_count() > many_faces ? 0.06 : 0.015;
    constexpr double longest_step = 0.7;
    // Below it, the few cells that small features leave would have to stretch over all the rest.
    const double least_scale = first_scale() / 2;
    double damping = 1;
    for (int tries = 1; tries < most_tries && miss(choices_.back()) > near_enough; ++tries) {
      const IntegerChoice last = choices_.back();
      if (last.scale <= least_scale) break;
      const double step = std::max(longest_step, std::pow(growth(last), -damping / 2));
      const double scale = std::max(least_scale, step * last.scale);
      const bool found = (scale > failed_scale_ && round_at(scale)) || adapt_to(scale, last);
      if (!found || (growth(choices_.back()) > 1) != (growth(last) > 1)) damping *= 0.7;
    }
  }

  /// A bar that is two cells wide has no count between those of two widths. But if its integers are scaled a little and
  /// rounded again, its width stays and its length changes.
  void stretch_to_count() {
    constexpr int most_tries = 4;
    constexpr double near_enough = 0.04;
    constexpr double most_stretch = 1.4;
    for (int tries = 0; tries < most_tries && miss(best()) > near_enough; ++tries) {
      const IntegerChoice from = best();
      if (miss(from) > std::log(most_stretch)) return;
      const double factor = std::pow(growth(from), -0.75);  // Between the powers for a sheet and for a bar.
      StripSearch search(mesh_, scaled_by(factor, from.vectors));
      if (!search.run() || !pinched_faces(mesh_, search.vectors()).empty()) return;
      const double scale = factor * from.scale;
      const StripSearch judge(mesh_, wanted_at(scale), search.vectors());
      choices_.push_back({scale, search.vectors(), judge.mean_distortion()});
      if (best().scale == from.scale) return;  // Another try would be the same one.
    }
  }

  IntegerChoice best() const {
    return std::ranges::min(choices_, {}, [&](const IntegerChoice& choice) {
      return weight_of_miss * miss(choice) * miss(choice) + std::log1p(choice.mean_distortion);
    });
  }

 private:
  double scale_for(double cells) const { return std::sqrt(cells / own_area_); }
  /// Each face has half a cell at least.
  double first_scale() const { return scale_for(std::max(wanted_area_, mesh_.face_count() / 2.0)); }
  double growth(const IntegerChoice& choice) const { return area_of(choice.vectors) / wanted_area_; }
  double miss(const IntegerChoice& choice) const { return std::abs(std::log(growth(choice))); }

  EdgeVectors wanted_at(double scale) const { return scaled_by(scale, mesh_.vectors); }

  bool round_at(double scale) {
    if (finish(StripSearch(mesh_, wanted_at(scale)), scale)) return true;
    failed_scale_ = std::max(failed_scale_, scale);
    return false;
  }

  /// Where rounding leaves faults that no strip mends, a choice of another scale can still gain or lose strips.
  bool adapt_to(double scale, const IntegerChoice& other) {
    return finish(StripSearch(mesh_, wanted_at(scale), other.vectors), scale);
  }

  bool finish(StripSearch search, double scale) {
    constexpr int most_widenings = 8;
    constexpr double usual_tries = 3;
    if (progress_) progress_(1 - std::exp(-scales_tried_++ / usual_tries));
    for (int widenings = 0; widenings <= most_widenings && search.run(); ++widenings) {
      // Scales that are close often round alike.
      const bool is_known = std::ranges::count(choices_, search.vectors(), &IntegerChoice::vectors) > 0;
      const std::vector<int> pinched = is_known ? std::vector<int>() : pinched_faces(mesh_, search.vectors());
      if (pinched.empty()) {
        choices_.push_back({scale, search.vectors(), search.mean_distortion()});
        return true;
      }
      search.widen(pinched);
    }
    return false;
  }

  const ConeMesh& mesh_;
  const ProgressObserver& progress_;
  int scales_tried_ = 0;
  double wanted_area_;
  double own_area_;
  /// The largest at which rounding has failed.
  double failed_scale_ = 0;
  std::vector<IntegerChoice> choices_;
};

}  // namespace

std::vector<int> pinched_faces(const ConeMesh& mesh, const EdgeVectors& vectors) {
  constexpr double short_edge = 3;
  const auto is_short = [](Complex vector) { return std::abs(vector) < short_edge; };
  if (std::none_of(vectors.begin(), vectors.end(), is_short)) return {};
  const FixedPointMap map(mesh, vectors);
  const CellComplex complex(map);
  std::vector<int> faces;
  const DissolvedQuads quads = without_doublets(complex.quads(), [](int) { return true; });
  for (const int q : quads.mesh.pinched_quads()) faces.push_back(complex.cells()[quads.old_sides[4 * q] / 4].face);
  sort_unique(faces);
  return faces;
}

std::optional<IntegerChoice> choose_integers(const ConeMesh& mesh, double cells, const ProgressObserver& progress) {
  ScaleSearch search(mesh, cells, progress);
  if (!search.find_first()) return std::nullopt;
  search.approach_count();
  search.stretch_to_count();
  return search.best();
}

}  // namespace subfield
