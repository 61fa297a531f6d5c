#include "subfield/geometry/quantization/strip_search.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/quantization/edge_rounding.h"

namespace subfield {
namespace {

/// About what a strip costs that is a hundred cells long and much too wide.
constexpr double first_price = 200;
constexpr double prohibitive_price = 1e7;
constexpr int crossings_per_face = 24;

double steps_of(Complex vector) { return std::abs(vector.real()) + std::abs(vector.imag()); }

}  // namespace

struct StripSearch::Crossing {
  explicit Crossing(int number)
      : entry(number / 8), exit(number % 2 == 0 ? next(entry) : prev(entry)), axis(number / 2 % 4) {}

  int face() const { return face_of(entry); }
  Complex step() const { return quarter_turned(1, axis); }

  /// The node that it leads to; `outside` at the boundary.
  int target(const ConeMesh& mesh, int outside) const {
    return mesh.twins[exit] < 0 ? outside : 4 * mesh.twins[exit] + (axis + mesh.turns[exit]) % 4;
  }

  /// The number of the same way, backwards. It changes the face alike.
  int reversed() const { return 2 * (4 * exit + (axis + 2) % 4) + int{exit == next(entry)}; }

  int entry;
  int exit;
  int axis;
};

StripSearch::StripSearch(const ConeMesh& mesh, const EdgeVectors& wanted)
    : StripSearch(mesh, wanted, round_edges(mesh, wanted)) {
  std::fill(prices_.begin(), prices_.end(), first_price);
}

StripSearch::StripSearch(const ConeMesh& mesh, EdgeVectors wanted, EdgeVectors faultless)
    : mesh_(mesh),
      wanted_(std::move(wanted)),
      vectors_(std::move(faultless)),
      least_lengths_(mesh.halfedge_count()),
      prices_(mesh.face_count(), prohibitive_price),
      costs_(static_cast<std::size_t>(crossings_per_face) * mesh.face_count()),
      failed_at_(costs_.size(), 0.0),
      ways_{PathSearch(outside() + 1), PathSearch(outside() + 1)} {
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    least_lengths_[h] = std::max(mesh.is_loop(h) ? least_girth : 1, mesh.least_steps[h]);
  }
}

/// The area times the squared distance of the Jacobian from the identity, and more where the face shrinks.
double StripSearch::distortion(int f, const EdgePair& triangle) const {
  // The whole mesh has room to spread a change that the linear map of a needle must take at once.
  constexpr double most_per_squared_step = 10;
  const EdgePair wanted = triangle_of(wanted_, f);
  const EdgePair change{triangle.first - wanted.first, triangle.second - wanted.second};
  const Jacobian j = Jacobian::between(wanted, change);
  const double linear = wanted.determinant() * (std::norm(j.a) + std::norm(j.b));
  const double spread = most_per_squared_step * (std::norm(change[0]) + std::norm(change[1]) + std::norm(change[2]));
  const double shrinkage = wanted.determinant() / std::max(1.0, triangle.determinant());
  return std::min(linear, spread) * (1 + std::max(1.0, shrinkage)) / 2;
}

double StripSearch::fault(int f, const EdgePair& triangle) const {
  // Rounding puts cones that are close together on one point. If they could part in any direction, they would tangle.
  constexpr double least_advance = 0.3;
  double missing = 0;
  double longest = 1;
  for (int c = 0; c < 3; ++c) {
    const int h = 3 * f + c;
    const double length =
        mesh_.held[h] ? quarter_turned(triangle[c], -nearest_axis(wanted_[h])).real() : steps_of(triangle[c]);
    missing += std::max(0.0, least_lengths_[h] - length);
    missing += std::max(0.0, least_advance - dot(triangle[c], wanted_[h]) / std::sqrt(std::norm(wanted_[h])));
    longest = std::max(longest, steps_of(wanted_[h]));
  }
  // The depth of a flip shows the way out of it.
  const double area = triangle.determinant();
  if (area <= 0) return missing + 1 - area / longest;
  // The mesh will follow on the straight way, and a face must stay clear of a flip there: a turn by 120 degrees at
  // most.
  constexpr double least_cosine = -0.5;
  const Jacobian change = Jacobian::between(triangle_of(wanted_, f), triangle);
  return missing + (change.a.real() > least_cosine * std::sqrt(change.determinant()) ? 0 : 1);
}

double StripSearch::energy(int f, const EdgePair& triangle) const {
  return (own_energy_ ? own_energy_(f, triangle) : distortion(f, triangle)) + prices_[f] * fault(f, triangle);
}

double StripSearch::mean_distortion() const {
  double sum = 0;
  for (int f = 0; f < mesh_.face_count(); ++f) sum += distortion(f, triangle_of(vectors_, f));
  return sum / area_of(wanted_);
}

void StripSearch::update_costs(int f) {
  const double now = energy(f, triangle_of(vectors_, f));
  for (int number = crossings_per_face * f; number < crossings_per_face * (f + 1); ++number) {
    const Crossing crossing(number);
    std::array<Complex, 3> sides{vectors_[3 * f], vectors_[3 * f + 1], vectors_[3 * f + 2]};
    sides[crossing.entry % 3] -= crossing.step();
    sides[crossing.exit % 3] += crossing.step();
    const bool allowed =
        can_step(mesh_, crossing.entry, crossing.axis) && can_step(mesh_, crossing.exit, crossing.axis);
    costs_[number] = allowed ? energy(f, {sides[0], sides[1]}) - now : std::numeric_limits<double>::infinity();
  }
}

void StripSearch::shift(std::span<const int> crossings, double sign) {
  for (const int number : crossings) {
    const Crossing crossing(number);
    vectors_[crossing.entry] -= sign * crossing.step();
    vectors_[crossing.exit] += sign * crossing.step();
  }
}

int StripSearch::opposite(int node) const {
  return node == outside() ? node : Crossing(Crossing(2 * node).reversed()).target(mesh_, outside());
}

/// Two searches of half the radius see far fewer nodes than one, and an end that is walled in by faults shows at once.
int StripSearch::meeting_node(int crossing, double most_cost, std::span<const int> barred_faces) {
  constexpr double least_cost = 1e-3;
  // A fault must be mended however long the way. To search all cones for each small gain would take quadratic time.
  constexpr int nearby = 1000;
  const auto arcs_of = [&](int node, const auto& reach) {
    if (node == outside() || std::ranges::count(barred_faces, Crossing(2 * node).face()) > 0) return;
    for (const int number : {2 * node, 2 * node + 1})
      reach(Crossing(number).target(mesh_, outside()), std::max(costs_[number], 0.0) + least_cost, number);
  };
  const Crossing first(crossing);
  const bool mends_fault = has_fault(first.face());
  ways_[0].begin_at(first.target(mesh_, outside()));
  ways_[1].begin_at(Crossing(first.reversed()).target(mesh_, outside()));

  double least = most_cost;
  // A way that has reached the boundary may end there, however far it has gone on elsewhere.
  const auto may_gain = [&](int side) {
    const PathSearch& other = ways_[1 - side];
    return ways_[side].radius() + std::min(other.radius(), other.distance(outside())) < least;
  };
  int meeting = -1;
  int seen = 0;
  for (; mends_fault || seen < nearby; ++seen) {
    const int side = may_gain(seen % 2) ? seen % 2 : 1 - seen % 2;
    if (!may_gain(side)) break;
    const int node = ways_[side].advance(least, arcs_of);
    const double cost = ways_[side].distance(node) + ways_[1 - side].distance(opposite(node));
    if (cost < least) std::tie(least, meeting) = std::pair(cost, side == 0 ? node : opposite(node));
  }
  spend(seen);
  return meeting;
}

std::vector<int> StripSearch::strip_through(int crossing, double most_cost, std::span<const int> barred_faces) {
  const int meeting = meeting_node(crossing, most_cost, barred_faces);
  if (meeting < 0) return {};
  std::vector<int> strip{crossing};
  for (const PathSearch::Step& step : ways_[0].steps_to(meeting)) strip.push_back(step.arc);
  for (const PathSearch::Step& step : ways_[1].steps_to(opposite(meeting))) strip.push_back(step.arc);
  return strip;
}

/// A strip may cross a face twice, so its costs do not simply add up.
bool StripSearch::apply_if_better(std::span<const int> strip) {
  constexpr double least_gain = 1e-6;
  std::vector<int> faces;
  for (const int number : strip) faces.push_back(Crossing(number).face());
  sort_unique(faces);
  const auto total = [&] {
    double sum = 0;
    for (const int f : faces) sum += energy(f, triangle_of(vectors_, f));
    return sum;
  };
  const double before = total();
  shift(strip, 1);
  if (total() > before - least_gain) {
    shift(strip, -1);
    return false;
  }
  for (const int f : faces) {
    update_costs(f);
    std::fill_n(failed_at_.begin() + crossings_per_face * f, crossings_per_face, 0);
  }
  return true;
}

/// The cheapest strip through a fault tends to come back through the same small face, for a gain that it has had.
bool StripSearch::improve_at(int crossing) {
  // Dijkstra's search takes no negative costs, so it sees no gain but the first. There may be this many like it.
  constexpr double hoped_gains = 3;
  const double most_cost = -hoped_gains * costs_[crossing];
  const std::vector<int> strip = strip_through(crossing, most_cost, {});
  if (strip.empty() || apply_if_better(strip)) return !strip.empty();
  const int f = Crossing(crossing).face();
  const auto passes = std::ranges::count(strip, f, [](int number) { return Crossing(number).face(); });
  return passes > 1 && has_fault(f) && apply_if_better(strip_through(crossing, most_cost, std::array{f}));
}

bool StripSearch::sweep() {
  constexpr double least_promise = 0.2;
  const auto is_promising = [&](int crossing) {
    return costs_[crossing] < -least_promise && costs_[crossing] != failed_at_[crossing];
  };
  // A strip is the same backwards, so only one of the two ways through a face is tried.
  std::vector<int> seeds;
  for (int crossing = 0; crossing < std::ssize(costs_); crossing += 2) {
    if (is_promising(crossing)) seeds.push_back(crossing);
  }
  std::stable_sort(seeds.begin(), seeds.end(), [&](int a, int b) { return costs_[a] < costs_[b]; });
  bool improved = false;
  for (const int seed : seeds) {
    if (!is_promising(seed)) continue;
    failed_at_[seed] = costs_[seed];
    if (improve_at(seed)) improved = true;
  }
  return improved;
}

bool StripSearch::run() {
  constexpr int most_sweeps = 60;
  constexpr int most_price_rises = 16;
  constexpr double price_rise = 2;
  for (int f = 0; f < mesh_.face_count(); ++f) update_costs(f);
  std::vector<int> faulty;
  for (int sweeps = 0, rises = 0; sweeps < most_sweeps && rises <= most_price_rises; ++sweeps) {
    const bool improved = sweep();
    faulty.clear();
    for (int f = 0; f < mesh_.face_count(); ++f) {
      if (has_fault(f)) faulty.push_back(f);
    }
    if (improved) continue;
    if (faulty.empty()) break;
    ++rises;
    for (const int f : faulty) {
      prices_[f] *= price_rise;
      update_costs(f);
    }
  }
  return faulty.empty();
}

void StripSearch::wander(int most_tries, const std::function<bool(const EdgeVectors&)>& accepts) {
  constexpr double most_cost = 30;
  for (int f = 0; f < mesh_.face_count(); ++f) update_costs(f);
  std::vector<int> seeds;
  for (int crossing = 0; crossing < std::ssize(costs_); crossing += 2) seeds.push_back(crossing);
  std::stable_sort(seeds.begin(), seeds.end(), [&](int a, int b) { return costs_[a] < costs_[b]; });
  std::vector<bool> is_tried(costs_.size(), false);
  for (const int seed : seeds) {
    if (is_tried[seed] || costs_[seed] > most_cost) continue;
    if (most_tries-- == 0) return;
    const std::vector<int> strip = strip_through(seed, most_cost, {});
    if (strip.empty()) continue;
    for (const int number : strip) is_tried[number] = is_tried[Crossing(number).reversed()] = true;
    shift(strip, 1);
    if (std::ranges::any_of(strip, [&](int number) { return has_fault(Crossing(number).face()); }) ||
        !accepts(vectors_)) {
      shift(strip, -1);
      continue;
    }
    for (const int number : strip) update_costs(Crossing(number).face());
  }
}

bool StripSearch::admits(const EdgeVectors& vectors) const {
  for (int f = 0; f < mesh_.face_count(); ++f) {
    if (fault(f, triangle_of(vectors, f)) > 0) return false;
  }
  return true;
}

void StripSearch::widen(std::span<const int> faces) {
  for (const int f : faces) {
    const int h = std::min({3 * f, 3 * f + 1, 3 * f + 2},
                           [&](int a, int b) { return steps_of(vectors_[a]) < steps_of(vectors_[b]); });
    least_lengths_[h] = static_cast<int>(steps_of(vectors_[h])) + 1;
  }
}

}  // namespace subfield
