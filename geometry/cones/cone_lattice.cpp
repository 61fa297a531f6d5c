#include "subfield/geometry/cones/cone_lattice.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include <Eigen/Cholesky>

namespace subfield {
namespace {

/// The local search. Its state is the unknowns, and half the quadratic's gradient at them.
class PairSearch {
 public:
  PairSearch(const ConeLattice& lattice, Eigen::VectorXi start)
      : lattice_(lattice),
        sites_(static_cast<int>(lattice.sites.size())),
        unknowns_(std::move(start)),
        slopes_(lattice.quadratic * unknowns_.cast<double>() + lattice.linear) {}

  /// Makes the best change that takes unknown i one step that way. False if none lowers the energy.
  bool improve(int i, int step) {
    const Eigen::MatrixXd& quadratic = lattice_.quadratic;
    const double own = cost_alone(i, step);
    const bool needs_partner = i < sites_ && lattice_.is_closed;
    double best = needs_partner ? std::numeric_limits<double>::infinity() : own;
    int partner = -1;
    for (int j = 0; j < sites_ && i < sites_; ++j) {
      const double cost = own + cost_alone(j, -step) - 2 * quadratic(j, i);
      if (j == i || !(cost < best)) continue;
      best = cost;
      partner = j;
    }
    if (!(best < -least_gain * lattice_.cone_price)) return false;
    change(i, step);
    if (partner >= 0) change(partner, -step);
    return true;
  }

  const Eigen::VectorXi& unknowns() const { return unknowns_; }

 private:
  /// Of a cone's price. It keeps rounding from moving a cone to and fro.
  static constexpr double least_gain = 1e-3;

  double price(int i, int unknown) const {
    constexpr double out_of_range = 1e3;  // Far more than any strain, and finite so that a site finds its way back.
    const ConeLattice::Site& site = lattice_.sites[i];
    const int numerator = site.numerator + unknown;
    const int excess = std::abs(numerator - std::clamp(numerator, site.least, site.most));
    return lattice_.cone_price * std::abs(numerator) + out_of_range * excess;
  }

  double cost_alone(int i, int step) const {
    const double prices = i < sites_ ? price(i, unknowns_[i] + step) - price(i, unknowns_[i]) : 0;
    return 2 * step * slopes_[i] + diagonal_[i] + prices;
  }

  void change(int i, int step) {
    unknowns_[i] += step;
    slopes_ += step * lattice_.quadratic.col(i);
  }

  const ConeLattice& lattice_;
  int sites_;
  Eigen::VectorXi unknowns_;
  Eigen::VectorXd slopes_;
  Eigen::VectorXd diagonal_ = lattice_.quadratic.diagonal();
};

}  // namespace

Eigen::VectorXi round_greedily(const ConeLattice& lattice) {
  const auto count = static_cast<int>(lattice.linear.size());
  const auto sites = static_cast<int>(lattice.sites.size());
  const int first = lattice.is_closed && sites > 0 ? 1 : 0;
  const int size = count - first;
  // How each of the open unknowns follows when another is moved. They are kept at the front.
  Eigen::MatrixXd compliance =
      lattice.quadratic.bottomRightCorner(size, size).llt().solve(Eigen::MatrixXd::Identity(size, size));
  Eigen::VectorXd values = -compliance * lattice.linear.tail(size);
  std::vector<int> unknown_at(size);
  std::iota(unknown_at.begin(), unknown_at.end(), first);

  Eigen::VectorXi rounded = Eigen::VectorXi::Zero(count);
  for (int last = size - 1; last >= 0; --last) {
    constexpr double sane = 1e3;  // Rounding errors can grow without bound where the model is nearly singular.
    if (!(values.head(last + 1).array().abs() < sane).all()) return Eigen::VectorXi::Zero(count);
    int nearest = 0;
    (values.head(last + 1).array().round() - values.head(last + 1).array()).abs().minCoeff(&nearest);
    compliance.row(nearest).head(last + 1).swap(compliance.row(last).head(last + 1));
    compliance.col(nearest).head(last + 1).swap(compliance.col(last).head(last + 1));
    std::swap(values[nearest], values[last]);
    std::swap(unknown_at[nearest], unknown_at[last]);

    const int i = unknown_at[last];
    rounded[i] = static_cast<int>(std::lround(values[last]));
    if (i < sites) {
      const ConeLattice::Site& site = lattice.sites[i];
      rounded[i] = std::clamp(rounded[i], site.least - site.numerator, site.most - site.numerator);
    }
    const Eigen::VectorXd following = compliance.col(last).head(last) / compliance(last, last);
    values.head(last) += (rounded[i] - values[last]) * following;
    for (int column = 0; column < last; ++column)
      compliance.col(column).head(last) -= compliance(column, last) * following;
  }
  if (first == 1) rounded[0] = -rounded.head(sites).sum();
  return rounded;
}

Eigen::VectorXi improve_by_pairs(const ConeLattice& lattice, Eigen::VectorXi start) {
  constexpr int most_sweeps = 50;
  PairSearch search(lattice, std::move(start));
  bool improved = true;
  for (int sweep = 0; sweep < most_sweeps && improved; ++sweep) {
    improved = false;
    for (int i = 0; i < lattice.linear.size(); ++i) {
      if (search.improve(i, 1) || search.improve(i, -1)) improved = true;
    }
  }
  return search.unknowns();
}

}  // namespace subfield
