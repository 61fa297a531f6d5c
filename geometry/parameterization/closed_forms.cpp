#include "subfield/geometry/parameterization/closed_forms.h"

#include <algorithm>

#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/elimination.h"

namespace subfield {
namespace {

int cut_edge_count(const Seams& seams) {
  return static_cast<int>(std::count(seams.cut.begin(), seams.cut.end(), true) / 2);
}

/// Per halfedge, a number for its edge that follows those of the vertices; -1 if it is not cut.
std::vector<int> number_translations(const Topology& mesh, const Seams& seams) {
  std::vector<int> numbers(mesh.halfedge_count(), -1);
  int next_number = mesh.vertex_count();
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (seams.cut[h] && mesh.owns_edge(h)) numbers[h] = numbers[mesh.twin(h)] = next_number++;
  }
  return numbers;
}

/// The surface cut open along its seams and laid in the plane, with symbols for places. The unknowns are the place of
/// each vertex, as the first face of its ring has it, and then the translation across each cut edge.
class SymbolicLayout {
 public:
  SymbolicLayout(const TriangleMesh& mesh, std::span<const int> matching, int n, int frequency)
      : mesh_(mesh),
        matching_(matching),
        n_(n),
        roots_(n, frequency),
        seams_(find_seams(mesh, matching, n)),
        translation_(number_translations(mesh, seams_)),
        place_of_corner_(mesh.halfedge_count()),
        eliminator_(mesh.vertex_count() + cut_edge_count(seams_)) {
    for (int v = 0; v < mesh.vertex_count(); ++v) place_corners_around(v);
    pin_components();
    number_free_unknowns();
    for (Combination& place : places_) place = eliminator_.resolve(place);
  }

  int dimension() const { return dimension_; }

  /// A part of a face's form: `weight` times a coordinate.
  struct Term {
    int coordinate;
    EdgePair weight;
  };

  /// Sets `terms` to those of the face's three corners, ascending by coordinate. A coordinate may be in several.
  void terms_of_face(int f, std::vector<Term>& terms) const {
    // The layout is of the combed field, and the form is of the field as it is numbered.
    const Complex uncombing = roots_[seams_.first_vector[f]];
    terms.clear();
    for (int c = 0; c < 3; ++c) {
      for (const auto& [unknown, coefficient] : places_[place_of_corner_[3 * f + c]].terms())
        terms.push_back({coordinate_[unknown], move_corner({}, c, uncombing * coefficient)});
    }
    std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) { return a.coordinate < b.coordinate; });
  }

 private:
  /// Across a cut edge from its owner, a place p becomes rotation * p + translation. The way back is the inverse.
  void carry_across_seam(int h, Combination& place) const {
    const Complex rotation = roots_[seams_.combed(mesh_, matching_, n_, h)];
    place.multiply(rotation);
    place.add(translation_[h], mesh_.owns_edge(h) ? 1 : -rotation);
  }

  /// Carries the vertex around its ring. A closed ring must bring it back to where it began, which ties the
  /// translations to each other, or fixes a cone at the centre of its rotation.
  void place_corners_around(int v) {
    const std::size_t first = places_.size();
    places_.emplace_back(v);
    mesh_.for_each_outgoing(v, [&](int h) {
      place_of_corner_[h] = static_cast<int>(places_.size()) - 1;
      if (seams_.cut[prev(h)]) carry_across_seam(prev(h), places_.emplace_back(Combination(places_.back())));
    });
    const bool has_crossed_seam = places_.size() > first + 1;
    if (mesh_.on_boundary(v) || !has_crossed_seam) return;
    Combination gap = places_.back();
    gap.add(v, -1);
    eliminator_.impose(gap, v);
  }

  /// Moving a whole component changes no form, so one vertex of each stays at the origin.
  void pin_components() {
    for (const int f : Components(mesh_).first_face) {
      const int v = mesh_.tail(3 * f);
      eliminator_.impose(Combination(v), v);
    }
  }

  /// The unknowns that are left are the basis's coordinates.
  void number_free_unknowns() {
    coordinate_.assign(eliminator_.unknown_count(), -1);
    for (int unknown = 0; unknown < eliminator_.unknown_count(); ++unknown) {
      if (eliminator_.is_free(unknown)) coordinate_[unknown] = dimension_++;
    }
  }

  const TriangleMesh& mesh_;
  std::span<const int> matching_;
  int n_;
  Roots roots_;
  Seams seams_;
  /// Per halfedge, the unknown that is its edge's translation.
  std::vector<int> translation_;
  /// The corners of a vertex share one from seam to seam.
  std::vector<Combination> places_;
  std::vector<int> place_of_corner_;
  Eliminator eliminator_;
  /// Per unknown; -1 if it is eliminated.
  std::vector<int> coordinate_;
  int dimension_ = 0;
};

/// Appends a face to the basis, with the terms of each coordinate added up.
void append_face(const std::vector<SymbolicLayout::Term>& terms, ClosedForms& basis) {
  int last_coordinate = -1;
  for (const auto& [coordinate, weight] : terms) {
    if (coordinate != last_coordinate) {
      basis.nodes.push_back(coordinate);
      basis.weights.emplace_back();
      last_coordinate = coordinate;
    }
    basis.weights.back().first += weight.first;
    basis.weights.back().second += weight.second;
  }
  basis.first.push_back(static_cast<int>(basis.nodes.size()));
}

}  // namespace

ClosedForms::ClosedForms(const TriangleMesh& mesh, std::span<const int> matching, int n, int frequency) {
  SymbolicLayout layout(mesh, matching, n, frequency);
  dimension = layout.dimension();
  std::vector<SymbolicLayout::Term> terms;
  for (int f = 0; f < mesh.face_count(); ++f) {
    layout.terms_of_face(f, terms);
    append_face(terms, *this);
  }
}

Buffer<EdgePair> ClosedForms::form(const Eigen::VectorXd& x) const {
  Buffer<EdgePair> values(first.size() - 1);
  parallel_for(static_cast<int>(values.size()), [&](int f) {
    EdgePair sum = offset.empty() ? EdgePair{} : offset[f];
    for (int i = first[f]; i < first[f + 1]; ++i) {
      const Complex coordinate(x[2 * nodes[i]], x[2 * nodes[i] + 1]);
      sum = {sum.first + weights[i].first * coordinate, sum.second + weights[i].second * coordinate};
    }
    values[f] = sum;
  });
  return values;
}

}  // namespace subfield
