#include "subfield/geometry/cones/cone_placement.h"

#include <algorithm>

#include "subfield/geometry/cones/cone_lattice.h"
#include "subfield/geometry/cones/index_moves.h"
#include "subfield/geometry/cones/strain_model.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

/// Each site costs a solve on the mesh, and the rounding takes cubic time in their number.
int most_sites(const Topology& mesh) {
  constexpr int work = 1'500'000;
  constexpr int most = 700;
  return std::min(most, work / mesh.face_count());
}

/// In mean squared strain.
double cone_price(std::optional<int> cells) {
  // At a usual strain of a tenth, a cone then has to lower the mean distortion by a thousandth.
  constexpr double least = 5e-5;
  // Moving a cone to an integer point strains about one cell.
  constexpr double of_rounding = 0.2;
  return least + (cells ? of_rounding / *cells : 0);
}

ConeLattice::Site site_at(const PhaseField& phases, int v) {
  constexpr double widest_corner = 5 * pi / 6;
  const int n = phases.n();
  const int most_sectors = static_cast<int>(widest_corner * phases.mesh().valence(v) * n / (2 * pi));
  return {.numerator = phases.numerator(v), .least = std::min(0, n - most_sectors), .most = n - 1};
}

class ConePlacement {
 public:
  ConePlacement(const PhaseField& phases, std::vector<IndexMove> moves, double cone_price)
      : phases_(phases), mesh_(phases.mesh()), model_(mesh_), edge_of_(mesh_.halfedge_count(), -1) {
    for (int e = 0; e < std::ssize(model_.edges()); ++e)
      edge_of_[model_.edges()[e]] = edge_of_[mesh_.twin(model_.edges()[e])] = e;
    const Components components(mesh_);
    parts_.resize(components.count());
    for (int c = 0; c < components.count(); ++c) {
      parts_[c].lattice.is_closed = components.closed[c];
      parts_[c].lattice.cone_price = cone_price;
    }
    for (IndexMove& move : moves) parts_[move.component].moves.push_back(std::move(move));
    std::erase_if(parts_, [](const Part& part) { return part.moves.empty(); });
    const Eigen::VectorXd stresses = model_.respond(turns_of(phases)).stresses;
    for (Part& part : parts_) fill_lattice(part, stresses);
  }

  /// `start(lattice)` gives the unknowns from which the local search begins. Nothing if it ends at the field itself.
  template <class Start>
  std::optional<DirectionalField> search(const Start& start) const {
    PhaseField phases = phases_;
    for (const auto& [moves, lattice] : parts_) {
      const Eigen::VectorXi counts = improve_by_pairs(lattice, start(lattice));
      for (int i = 0; i < counts.size(); ++i) {
        for (int made = 0; made < std::abs(counts[i]); ++made) {
          for (const int h : moves[i].path) phases.move_index_along(h, counts[i]);
        }
      }
    }
    if (phases.turns() == phases_.turns()) return std::nullopt;
    const Eigen::VectorXd rotations = model_.respond(turns_of(phases)).rotations;
    for (int f = 0; f < mesh_.face_count(); ++f) phases.rotate(f, rotations[f]);
    return phases.rosy();
  }

 private:
  /// Of one component.
  struct Part {
    std::vector<IndexMove> moves;
    ConeLattice lattice;
  };

  double turn_of_move() const { return 2 * pi / phases_.n(); }

  Eigen::VectorXd turns_of(const PhaseField& phases) const {
    Eigen::VectorXd turns(model_.edges().size());
    for (int e = 0; e < turns.size(); ++e) turns[e] = phases.turns()[model_.edges()[e]];
    return turns;
  }

  double work_of(const IndexMove& move, const Eigen::VectorXd& stresses) const {
    double sum = 0;
    for (const int h : move.path) sum += edge_sign(mesh_, h) * stresses[edge_of_[h]];
    return turn_of_move() * sum;
  }

  void fill_lattice(Part& part, const Eigen::VectorXd& stresses) const {
    ConeLattice& lattice = part.lattice;
    const auto count = std::ssize(part.moves);
    lattice.quadratic.resize(count, count);
    lattice.linear.resize(count);
    for (int i = 0; i < count; ++i) {
      const IndexMove& move = part.moves[i];
      if (move.vertex >= 0) lattice.sites.push_back(site_at(phases_, move.vertex));
      lattice.linear[i] = work_of(move, stresses);
      Eigen::VectorXd turns = Eigen::VectorXd::Zero(stresses.size());
      for (const int h : move.path) turns[edge_of_[h]] += edge_sign(mesh_, h) * turn_of_move();
      const Eigen::VectorXd caused = model_.respond(turns).stresses;
      for (int j = 0; j <= i; ++j) lattice.quadratic(i, j) = lattice.quadratic(j, i) = work_of(part.moves[j], caused);
    }
  }

  const PhaseField& phases_;
  const TriangleMesh& mesh_;
  StrainModel model_;
  /// Per interior halfedge, its place in the model's edges.
  std::vector<int> edge_of_;
  std::vector<Part> parts_;
};

}  // namespace

std::vector<DirectionalField> fields_of_least_strain(const TriangleMesh& mesh, const DirectionalField& smoothest,
                                                     std::optional<int> cells) {
  const PhaseField phases(mesh, smoothest);
  std::vector<IndexMove> moves = index_moves(phases, most_sites(mesh));
  if (moves.empty()) return {};
  const ConePlacement placement(phases, std::move(moves), cone_price(cells));
  const auto unchanged = [](const ConeLattice& lattice) { return Eigen::VectorXi::Zero(lattice.linear.size()); };
  std::vector<DirectionalField> fields;
  for (const auto& field : {placement.search(round_greedily), placement.search(unchanged)}) {
    if (field) fields.push_back(*field);
  }
  return fields;
}

}  // namespace subfield
