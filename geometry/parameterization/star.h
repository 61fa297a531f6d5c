#pragma once

#include <Eigen/LU>

#include "subfield/geometry/array.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/solvers/line_search.h"

namespace subfield {

/// An energy and its exact derivatives, by a place in the plane.
struct PlaceModel {
  double energy = 0;
  Eigen::Vector2d gradient = Eigen::Vector2d::Zero();
  Eigen::Matrix2d hessian = Eigen::Matrix2d::Zero();

  /// If `line` is not 0, it goes along that.
  Complex newton_step(Complex line) const {
    if (line != 0.0) return -line * gradient.dot(as_vector(line)) / as_vector(line).dot(hessian * as_vector(line));
    const Eigen::Vector2d step = -(hessian.inverse() * gradient);
    return {step.x(), step.y()};
  }
};

/// How far `Star::settle` goes.
struct Settling {
  int most_steps = 1;
  StepLengths lengths;
  /// Shares of the energy. A step that promises less than the first is not taken, and below the second it is the last.
  double negligible_decrease = 0;
  double last_decrease = 0;
};

/// The faces around one vertex, with their rim fixed in the plane, and their energy as a function of where the vertex
/// lies. A `Wedge` is one face. Its `energy` is convex, and infinite where it collapses.
template <class Wedge>
struct Star {
  double energy(Complex place) const {
    double sum = 0;
    for (const Wedge& wedge : wedges) sum += wedge.energy(place);
    return sum;
  }

  PlaceModel model(Complex place) const {
    PlaceModel sum;
    for (const Wedge& wedge : wedges) wedge.add_model(place, sum);
    return sum;
  }

  /// Where Newton steps lead from a place of finite energy. If `line` is not 0, they go along it.
  [[gnu::flatten]] Complex settle(Complex place, Complex line, const Settling& settling) const {
    for (int i = 0; i < settling.most_steps; ++i) {
      const PlaceModel here = model(place);
      const Complex step = here.newton_step(line);
      const double promised = -here.gradient.dot(as_vector(step)) / 2;
      if (!(promised > settling.negligible_decrease * here.energy)) break;
      const double length =
          backtrack(settling.lengths, [&](double share) { return energy(place + share * step) < here.energy; });
      if (length == 0) break;
      place += length * step;
      if (promised < settling.last_decrease * here.energy) break;
    }
    return place;
  }

  Buffer<Wedge> wedges;
};

}  // namespace subfield
