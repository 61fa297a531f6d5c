#include "subfield/geometry/parameterization/closed_forms.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// A linear combination of unknowns, ascending. Coefficients are sums of roots of unity, so of order 1.
using Combination = std::vector<std::pair<int, Complex>>;

void add_to(Combination& sum, int unknown, Complex coefficient) {
  constexpr double cancelled = 1e-10;
  auto place =
      std::lower_bound(sum.begin(), sum.end(), unknown, [](const auto& term, int u) { return term.first < u; });
  if (place == sum.end() || place->first != unknown) place = sum.insert(place, {unknown, 0});
  place->second += coefficient;
  if (std::norm(place->second) < cancelled * cancelled) sum.erase(place);
}

/// Gaussian elimination, one relation at a time.
class Eliminator {
 public:
  explicit Eliminator(int unknowns) : definitions_(unknowns) {}

  bool is_free(int unknown) const { return !definitions_[unknown]; }

  /// In terms of free unknowns only.
  Combination resolve(const Combination& combination) {
    Combination result;
    for (const auto& [unknown, coefficient] : combination) {
      if (is_free(unknown)) {
        add_to(result, unknown, coefficient);
        continue;
      }
      definitions_[unknown] = resolve(*definitions_[unknown]);
      for (const auto& term : *definitions_[unknown]) add_to(result, term.first, coefficient * term.second);
    }
    return result;
  }

  /// Makes `relation` zero by eliminating `preferred` if it occurs, and else the unknown of the largest coefficient.
  void impose(const Combination& relation, int preferred) {
    Combination rest = resolve(relation);
    if (rest.empty()) return;
    const auto rank = [&](const auto& term) {
      return std::pair{term.first == preferred, std::round(16 * std::norm(term.second))};
    };
    const auto pivot =
        std::max_element(rest.begin(), rest.end(), [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
    const std::pair<int, Complex> eliminated = *pivot;
    rest.erase(pivot);
    for (auto& term : rest) term.second /= -eliminated.second;
    definitions_[eliminated.first] = std::move(rest);
  }

 private:
  std::vector<std::optional<Combination>> definitions_;
};

}  // namespace

ClosedForms::ClosedForms(const TriangleMesh& mesh, std::span<const int> matching, int n, int frequency) {
  const Seams seams = find_seams(mesh, matching, n);
  const Roots roots(n, frequency);
  int unknowns = mesh.vertex_count();
  std::vector<int> translation(mesh.halfedge_count(), -1);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (seams.cut[h] && mesh.owns_edge(h)) translation[h] = translation[mesh.twin(h)] = unknowns++;
  }

  // Carry each vertex around its ring. Across a cut edge from its owner, p becomes root * p + translation; a closed
  // ring must come back to where it began.
  Eliminator eliminator(unknowns);
  std::vector<Combination> corners(mesh.halfedge_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    Combination position{{v, 1}};
    mesh.for_each_outgoing(v, [&](int h) {
      corners[h] = position;
      if (!seams.cut[prev(h)]) return;
      const Complex root = roots[seams.combed(mesh, matching, n, prev(h))];
      for (auto& term : position) term.second *= root;
      add_to(position, translation[prev(h)], mesh.owns_edge(prev(h)) ? 1 : -root);
    });
    add_to(position, v, -1);
    if (!mesh.on_boundary(v)) eliminator.impose(position, v);
  }
  for (const int f : Components(mesh).first_face) eliminator.impose({{mesh.tail(3 * f), 1}}, mesh.tail(3 * f));

  std::vector<int> coordinate(unknowns);
  for (int u = 0; u < unknowns; ++u) coordinate[u] = eliminator.is_free(u) ? dimension++ : -1;
  std::vector<std::pair<int, EdgePair>> terms;
  for (int f = 0; f < mesh.face_count(); ++f) {
    first.push_back(static_cast<int>(nodes.size()));
    terms.clear();
    for (int c = 0; c < 3; ++c) {
      for (const auto& [unknown, coefficient] : eliminator.resolve(corners[3 * f + c])) {
        terms.emplace_back(coordinate[unknown], move_corner({}, c, roots[seams.first_vector[f]] * coefficient));
      }
    }
    std::sort(terms.begin(), terms.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    for (const auto& [node, weight] : terms) {
      if (std::ssize(nodes) == first.back() || nodes.back() != node) {
        nodes.push_back(node);
        weights.emplace_back();
      }
      weights.back() = {weights.back().first + weight.first, weights.back().second + weight.second};
    }
  }
  first.push_back(static_cast<int>(nodes.size()));
}

Buffer<EdgePair> ClosedForms::form(const Eigen::VectorXd& x) const {
  Buffer<EdgePair> values(first.size() - 1);
  parallel_for(static_cast<int>(values.size()), [&](int f) {
    EdgePair sum{};
    for (int i = first[f]; i < first[f + 1]; ++i) {
      const Complex coordinate(x[2 * nodes[i]], x[2 * nodes[i] + 1]);
      sum = {sum.first + weights[i].first * coordinate, sum.second + weights[i].second * coordinate};
    }
    values[f] = sum;
  });
  return values;
}

}  // namespace subfield
