#include "subfield/geometry/quads/shares.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

/// How many cells a component needs.
class CellDemand {
 public:
  explicit CellDemand(const TriangleMesh& mesh) : area_(total_area(mesh)) {
    constexpr double cells_per_loop = 16;
    const Buffer<double> dihedrals = dihedral_angles(mesh);
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      // Each quarter turn takes a row of cells, and so do the two rims of a ribbon. An inner edge has two halfedges.
      rows_ += mesh.edge(h).norm() * (mesh.twin(h) < 0 ? 0.5 : std::abs(dihedrals[h]) / pi);
    }
    for_topology_ = 2 + cells_per_loop * std::max(0, -euler_characteristic(mesh));
  }

  double area() const { return area_; }
  double at_size(double cell) const { return std::max(area_ / (cell * cell), rows_ / cell + for_topology_); }

 private:
  double area_;
  /// The length of the rows that its bends and rims need.
  double rows_ = 0;
  double for_topology_ = 0;
};

}  // namespace

std::vector<double> shares_of_cells(std::span<const Piece> components, int cells, double adapt) {
  constexpr int rounds = 12;
  constexpr double most_growth = 1.5;    // Of a cell's edge. Small parts must not take all from the large ones.
  constexpr double cells_of_form = 200;  // At an `adapt` of a half, a ball then has 16 around.
  constexpr double share_for_forms = 0.3;
  const double least_cells =
      std::min(adapt * cells_of_form, share_for_forms * cells / static_cast<double>(components.size()));
  std::vector<CellDemand> demands;
  double area = 0;
  for (const Piece& piece : components) area += demands.emplace_back(piece.mesh).area();
  const double even_cell = std::sqrt(area / cells);
  double cell = even_cell;
  std::vector<double> shares(demands.size());
  double total = 0;
  for (int round = 0; round < rounds; ++round) {
    std::ranges::transform(demands, shares.begin(),
                           [&](const CellDemand& demand) { return std::max(least_cells, demand.at_size(cell)); });
    total = std::reduce(shares.begin(), shares.end());
    cell = std::min(most_growth * even_cell, cell * std::sqrt(total / cells));
  }
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace subfield
