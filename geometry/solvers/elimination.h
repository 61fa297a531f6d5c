#pragma once

#include <optional>
#include <vector>

#include "subfield/geometry/types.h"

namespace subfield {

/// A sparse linear combination of complex unknowns. Its coefficients are sums of roots of unity, and so of order 1.
class Combination {
 public:
  struct Term {
    int unknown;
    Complex coefficient;
  };

  Combination() = default;
  /// One unknown, times 1.
  explicit Combination(int unknown) : terms_{{unknown, 1}} {}

  /// Ascending by unknown. None has a coefficient of zero.
  const std::vector<Term>& terms() const { return terms_; }

  void add(int unknown, Complex coefficient);
  void multiply(Complex factor);

  /// The other terms that `pivot`'s unknown equals if this combination is zero.
  Combination solved_for(const Term& pivot) const;

 private:
  std::vector<Term> terms_;
};

/// Gaussian elimination of homogeneous linear relations, one at a time. Each defines one unknown by the others.
class Eliminator {
 public:
  explicit Eliminator(int unknowns) : definitions_(unknowns) {}

  int unknown_count() const { return static_cast<int>(definitions_.size()); }
  bool is_free(int unknown) const { return !definitions_[unknown]; }

  /// The same value in terms of free unknowns only.
  Combination resolve(const Combination& combination);

  /// Makes `relation` zero by eliminating `preferred` if it occurs, and else the unknown of the largest coefficient.
  /// A relation that follows from the earlier ones eliminates nothing.
  void impose(const Combination& relation, int preferred);

 private:
  std::vector<std::optional<Combination>> definitions_;
};

}  // namespace subfield
