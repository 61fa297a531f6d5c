#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/remeshing/samples.h"
#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// A sharp line, by the length along it.
class Curve {
 public:
  Curve(const TriangleMesh& mesh, const SharpLine& line);

  double length() const { return lengths_.back(); }
  bool is_loop() const { return is_loop_; }
  /// The length up to the tail of the line's halfedge `i`.
  double length_to(int i) const { return lengths_[i]; }
  /// The sum of the angles by which it turns.
  double total_turn() const { return total_turn_; }

  /// A loop goes on beyond its length.
  Vec3 point_at(double along) const;

 private:
  std::vector<Vec3> points_;
  std::vector<double> lengths_;
  bool is_loop_;
  double total_turn_ = 0;
};

/// The surface that a new mesh is to lie on: its patches, and the sharp lines between them.
class InputSurface {
 public:
  /// Of the diagonal.
  static constexpr double sample_spacing = 0.006;

  /// A sharp edge that is no crease wears off as a mesh is remeshed. With `find_guides`, a mesh that has no creases or
  /// corners gets those of its feature lines as *guides*, which hold the new vertices on them.
  ///
  /// A piece of a larger model is sampled and measured by the `diagonal` of that.
  InputSurface(const TriangleMesh& given, bool find_guides, std::optional<double> diagonal = {});

  /// Whether the creases and corners of `mesh()` are guides, which a result is not to have.
  bool has_guides_only() const { return has_guides_only_; }

  /// A large one is in Morton order, as in that of a file its neighbours may lie anywhere in memory.
  const TriangleMesh& mesh() const { return sorted_.mesh; }
  bool is_sorted() const { return !sorted_.vertices.empty(); }
  /// A map with `mesh()` in the place of the file, as one with the mesh that was given.
  SourceMap in_given_numbers(SourceMap map) const;

  const NearestPoint& nearest() const { return *nearest_; }
  /// `covering_samples`, with every vertex among them.
  const Samples& samples() const { return samples_; }
  Samples even_samples(int count) const { return subfield::even_samples(mesh(), running_areas_, count); }
  const std::vector<SharpLine>& lines() const { return lines_; }
  const Curve& curve(int line) const { return curves_[line]; }
  const std::vector<int>& patches() const { return patches_; }
  int patch(int f) const { return patches_[f]; }
  double area() const { return running_areas_.back(); }
  /// The diagonal of its own bounding box.
  double extent() const { return extent_; }
  /// That of the whole model's.
  double diagonal() const { return diagonal_; }

  /// The nearest point in the patch of face `origin` at which the surface faces along `normal`.
  /// So a point never jumps to the other side of a thin part, or to a solid that touches its own.
  NearestPoint::Hit project(const Vec3& point, const Vec3& normal, int origin) const;
  /// The same for a point that has hardly moved since it was projected onto `face`.
  NearestPoint::Hit project_again(const Vec3& point, const Vec3& normal, int face) const;

 private:
  bool has_guides_only_;
  SortedMesh sorted_;
  double extent_;
  double diagonal_;
  std::unique_ptr<NearestPoint> nearest_;
  std::vector<SharpLine> lines_;
  std::vector<Curve> curves_;
  std::vector<int> patches_;
  Buffer<double> running_areas_;
  Samples samples_;
};

}  // namespace subfield
