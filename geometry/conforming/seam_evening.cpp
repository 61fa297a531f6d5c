#include "subfield/geometry/conforming/seam_evening.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/cholesky.h"

namespace subfield {
namespace {

/// How a vertex moves: by an offset, and along each tangent by an unknown.
struct Motion {
  Vec3 offset = Vec3::Zero();
  std::array<Vec3, 2> tangents{Vec3::Zero(), Vec3::Zero()};
  std::array<int, 2> unknowns{-1, -1};
  bool is_on_seam = false;
};

struct MovingSheet {
  explicit MovingSheet(const SheetQuads& sheet)
      : draped(sheet.quads, sheet.surface), motions(sheet.quads.mesh.vertices.size()) {}

  RedrapedQuads draped;
  std::vector<Motion> motions;
};

/// One least-squares problem for all sheets. The pages of a seam share an unknown at each node.
class SeamEvener {
 public:
  SeamEvener(std::deque<SheetQuads>& sheets, std::span<const Seam> seams) : sheets_(sheets), seams_(seams) {
    for (const Seam& seam : seams) {
      for (const SeamPage& page : seam.pages) moving_.try_emplace(page.sheet, sheets[page.sheet]);
      add_unknowns(seam);
    }
    for (auto& [number, sheet] : moving_) add_unknowns(sheet);
  }

  void run(std::span<const std::vector<double>> sizes) {
    for (auto& [number, sheet] : moving_) add_rows(sheet, sizes[number]);
    const Eigen::VectorXd steps = solve();
    for (auto& [number, sheet] : moving_) move_inside(sheet, steps);
    for (std::size_t s = 0; s < seams_.size(); ++s) move_nodes(seams_[s], places_[s], steps);
    for (auto& [number, sheet] : moving_) sheets_[number].quads.mesh.vertices = sheet.draped.settled();
  }

 private:
  /// Each node starts from the mean of its pages' places along the curve.
  void add_unknowns(const Seam& seam) {
    const int count = seam.pages.front().edge_count();
    std::vector<double>& places = places_.emplace_back(count + 1, 0.0);
    for (const SeamPage& page : seam.pages) {
      std::vector<int> chain = page.vertices;
      if (page.is_reversed) std::ranges::reverse(chain);
      const std::vector<double> shares = shares_along(chain, sheets_[page.sheet].quads.mesh.vertices);
      for (int i = 0; i <= count; ++i)
        places[i] += shares[i] * seam.curve.length() / static_cast<double>(seam.pages.size());
    }
    for (int i = 0; i <= count; ++i) {
      Motion shared{.is_on_seam = true};
      if (i > 0 && i < count) {
        shared.tangents[0] = (seam.curve.point_at(places[i + 1]) - seam.curve.point_at(places[i - 1])).normalized();
        shared.unknowns[0] = unknown_count_++;
      }
      for (const SeamPage& page : seam.pages) {
        MovingSheet& sheet = moving_.at(page.sheet);
        shared.offset = seam.curve.point_at(places[i]) - sheet.draped->positions()[page.vertex_at(i)];
        sheet.motions[page.vertex_at(i)] = shared;
      }
    }
  }

  void add_unknowns(MovingSheet& sheet) {
    for (int v = 0; v < std::ssize(sheet.motions); ++v) {
      Motion& motion = sheet.motions[v];
      if (motion.is_on_seam || sheet.draped->foothold(v).is_fixed) continue;
      motion.tangents = sheet.draped->tangents(v);
      motion.unknowns[0] = unknown_count_++;
      if (sheet.draped->foothold(v).line < 0) motion.unknowns[1] = unknown_count_++;
    }
  }

  /// The second vertex is to move so much farther in this direction than the first.
  void add_row(const Motion& from, const Motion& to, const Vec3& direction, double change, double weight) {
    for (const auto& [motion, sign] : {std::pair{&from, -weight}, {&to, weight}}) {
      for (int i = 0; i < 2 && motion->unknowns[i] >= 0; ++i)
        entries_.emplace_back(static_cast<int>(targets_.size()), motion->unknowns[i],
                              sign * direction.dot(motion->tangents[i]));
    }
    targets_.push_back(weight * (change - direction.dot(to.offset - from.offset)));
  }

  /// With these weights, all edges of a row shrink by the same share.
  void add_rows(MovingSheet& sheet, std::span<const double> sizes) {
    constexpr double stiffness = 10;  // Against turning, over that against stretching.
    const QuadRings& rings = sheet.draped->rings();
    for (int side = 0; side < rings.side_count(); ++side) {
      const QuadShape shape = sheet.draped->shape(side / 4);
      const Vec3& along = shape.directions[side % 4];
      const double size = (sizes[rings.tail(side)] + sizes[rings.head(side)]) / 2;
      const Motion& from = sheet.motions[rings.tail(side)];
      const Motion& to = sheet.motions[rings.head(side)];
      add_row(from, to, along, size - shape.lengths[side % 4], 1 / std::sqrt(size));
      add_row(from, to, shape.normal.cross(along), 0, stiffness / std::sqrt(size));
    }
  }

  Eigen::VectorXd solve() const {
    constexpr double damping = 1e-7;  // A tube could turn about its axis.
    SparseMatrix rows(std::ssize(targets_), unknown_count_);
    rows.setFromTriplets(entries_.begin(), entries_.end());
    const SparseMatrix columns = transpose(rows);
    const SparseMatrix normal = multiply(columns, rows);
    const Eigen::VectorXd floor = Eigen::VectorXd::Constant(unknown_count_, damping * normal.diagonal().mean());
    return Cholesky(add(normal, diagonal_matrix(floor)))
        .solve(times(columns, Eigen::VectorXd::Map(targets_.data(), rows.rows())));
  }

  static void move_inside(MovingSheet& sheet, const Eigen::VectorXd& steps) {
    parallel_for(static_cast<int>(sheet.motions.size()), [&](int v) {
      const auto& [offset, tangents, unknowns, is_on_seam] = sheet.motions[v];
      if (is_on_seam || unknowns[0] < 0) return;
      sheet.draped->move(
          v, sheet.draped->after_step(v, tangents, {steps[unknowns[0]], unknowns[1] < 0 ? 0 : steps[unknowns[1]]}));
    });
  }

  /// They take as much of their steps as keeps them in their order.
  void move_nodes(const Seam& seam, std::span<const double> places, const Eigen::VectorXd& steps) {
    constexpr double most_shrinking = 0.8;
    const SeamPage& first = seam.pages.front();
    const auto step_at = [&](int i) {
      const int unknown = moving_.at(first.sheet).motions[first.vertex_at(i)].unknowns[0];
      return unknown < 0 ? 0 : steps[unknown];
    };
    double share = 1;
    for (int i = 0; i < first.edge_count(); ++i) {
      const double shrinking = (step_at(i) - step_at(i + 1)) / (places[i + 1] - places[i]);
      if (shrinking > most_shrinking) share = std::min(share, most_shrinking / shrinking);
    }
    for (int i = 0; i <= first.edge_count(); ++i) {
      const Vec3 node = seam.curve.point_at(places[i] + share * step_at(i));
      for (const SeamPage& page : seam.pages) moving_.at(page.sheet).draped.hold(page.vertex_at(i), node);
    }
  }

  std::deque<SheetQuads>& sheets_;
  std::span<const Seam> seams_;
  /// The sheets that have a seam.
  std::map<int, MovingSheet> moving_;
  /// Per seam and per node, the length along its curve.
  std::vector<std::vector<double>> places_;
  int unknown_count_ = 0;
  std::vector<Eigen::Triplet<double>> entries_;
  std::vector<double> targets_;
};

}  // namespace

void even_out_seams(std::deque<SheetQuads>& sheets, std::span<const Seam> seams,
                    std::span<const std::vector<double>> sizes) {
  SeamEvener(sheets, seams).run(sizes);
}

}  // namespace subfield
