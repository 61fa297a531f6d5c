#include "subfield/geometry/solvers/elimination.h"

#include <algorithm>

namespace subfield {

void Combination::add(int unknown, Complex coefficient) {
  constexpr double cancelled = 1e-10;  // Far above the rounding of a sum of roots, and far below any that is not zero.
  auto place =
      std::lower_bound(terms_.begin(), terms_.end(), unknown, [](const Term& term, int u) { return term.unknown < u; });
  if (place == terms_.end() || place->unknown != unknown) place = terms_.insert(place, {unknown, 0});
  place->coefficient += coefficient;
  if (std::norm(place->coefficient) < cancelled * cancelled) terms_.erase(place);
}

void Combination::multiply(Complex factor) {
  for (Term& term : terms_) term.coefficient *= factor;
}

Combination Combination::solved_for(const Term& pivot) const {
  Combination rest;
  for (const Term& term : terms_) {
    if (term.unknown != pivot.unknown) rest.terms_.push_back({term.unknown, term.coefficient / -pivot.coefficient});
  }
  return rest;
}

Combination Eliminator::resolve(const Combination& combination) {
  Combination result;
  for (const auto& [unknown, coefficient] : combination.terms()) {
    if (is_free(unknown)) {
      result.add(unknown, coefficient);
      continue;
    }
    // The definition may use unknowns that were eliminated since. Keeping it resolved shortens the next look-up.
    Combination& definition = *definitions_[unknown];
    definition = resolve(definition);
    for (const Combination::Term& term : definition.terms()) result.add(term.unknown, coefficient * term.coefficient);
  }
  return result;
}

void Eliminator::impose(const Combination& relation, int preferred) {
  // Sizes are compared coarsely. Many are equal, and rounding must not choose among those.
  constexpr double size_steps = 16;
  const auto rank = [&](const Combination::Term& term) {
    return std::pair{term.unknown == preferred, std::round(size_steps * std::norm(term.coefficient))};
  };
  const Combination resolved = resolve(relation);
  if (resolved.terms().empty()) return;
  const Combination::Term& pivot = *std::max_element(resolved.terms().begin(), resolved.terms().end(),
                                                     [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  definitions_[pivot.unknown] = resolved.solved_for(pivot);
}

}  // namespace subfield
