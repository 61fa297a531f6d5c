#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/quantization/cone_mesh.h"

namespace subfield {

/// The vertices of a cone mesh that will be irregular in its grid.
struct Cones {
  explicit Cones(const ConeMesh& mesh);

  /// Per halfedge, whether its tail is one.
  std::vector<bool> at_tail;
  /// Those that are not on the boundary.
  int interior_count = 0;
};

/// The *layout* of a valid integer map of a cone mesh: what is left of its grid if only the lines through the mesh's
/// vertices are drawn. The strips of cells between two such lines form a *band*, and where two bands cross there is a
/// *patch*. Whatever widths the bands are given, the faces stay closed and the lines meet the same vertices.
///
/// The middle lines of the strips are traced as normal curves, from how often each edge crosses them.
class Bands {
 public:
  Bands(const ConeMesh& mesh, const Cones& cones, const EdgeVectors& integer_vectors);

  int count() const { return static_cast<int>(strips_.size()); }
  /// Their widths in the given map.
  const std::vector<double>& strips() const { return strips_; }
  /// Only the lines through cones, and the boundary, divide these.
  double patches() const { return std::max(1.0, area_of(vectors(dividing_shares_))); }

  /// A place where a halfedge crosses a band.
  struct Passage {
    int band = 0;
    /// The unit step by which it does.
    Complex step;
  };
  std::span<const Passage> passages_of(int h) const {
    return std::span(passages_).subspan(first_passages_[h], first_passages_[h + 1] - first_passages_[h]);
  }

  /// The map in which the bands have these widths.
  EdgeVectors vectors(std::span<const double> widths) const;
  /// How long each band is then.
  std::vector<double> lengths(std::span<const double> widths) const;

 private:
  std::vector<double> strips_;
  /// Per band, the share of its two sides that divide patches.
  std::vector<double> dividing_shares_;
  /// Per halfedge, and one more.
  std::vector<int> first_passages_{0};
  std::vector<Passage> passages_;
};

}  // namespace subfield
