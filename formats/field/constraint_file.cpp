#include "subfield/formats/field/constraint_file.h"

#include <map>
#include <set>

#include "subfield/formats/field/codecs.h"
#include "subfield/formats/field/file_numbers.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/nearest_point.h"

namespace subfield {
namespace {

/// Finds the face of a mesh for a position near the input that the mesh stands for.
class FaceLocator {
 public:
  FaceLocator(const TriangleMesh& mesh, const TriangleMesh& input)
      : mesh_(mesh),
        input_(input),
        on_mesh_(mesh),
        of_other_input_(mesh.positions().data() == input.positions().data() ? nullptr
                                                                            : std::make_unique<NearestPoint>(input)),
        diagonal_(bounding_box(input.positions()).diagonal().norm()) {}

  struct Landing {
    int face = 0;
    /// Of the position from the input, over the input's diagonal.
    double distance = 0;
  };

  Landing locate(const Vec3& position) const {
    constexpr double reach = 0.1;  // Of the diagonal. No cage is farther from its input.
    const NearestPoint::Hit hit = (of_other_input_ ? *of_other_input_ : on_mesh_).find(position);
    const auto looks_same_way = [&](int f) { return mesh_.area_vector(f).dot(input_.area_vector(hit.face)) > 0; };
    const std::optional<NearestPoint::Hit> alike = on_mesh_.find_nearby(hit.point, reach * diagonal_, looks_same_way);
    return {alike ? alike->face : on_mesh_.find(hit.point).face, (hit.point - position).norm() / diagonal_};
  }

  /// Beyond this, single precision in the search would overflow.
  bool is_out_of_reach(const Vec3& position) const {
    return !((position - input_.position(0)).norm() < 1e6 * diagonal_);
  }

 private:
  const TriangleMesh& mesh_;
  const TriangleMesh& input_;
  NearestPoint on_mesh_;
  /// Null if the mesh is its own input.
  std::unique_ptr<NearestPoint> of_other_input_;
  double diagonal_;
};

class ConstraintPlacer {
 public:
  ConstraintPlacer(const Path& path, const TriangleMesh& mesh, const SourceMap& source, const TriangleMesh& input)
      : path_(path), mesh_(mesh), source_(source), input_(input) {
    for (int f = 0; f < std::ssize(source.faces); ++f) pieces_.emplace(source.faces[f], f);
  }

  void place(const ConstraintRow& row, std::int64_t line) {
    const auto& [file_face, direction, weight, unset_line] = row.constraint;
    for (const int f : row.position ? std::vector{face_near(*row.position, line)} : faces_from(file_face, line)) {
      if (direction.cross(mesh_.normal(f)).norm() < 1e-8 * direction.norm()) {
        fail_at(path_, line,
                fmt::format("the vector is along the normal of {}, so it has no direction in the face",
                            row.position ? "the nearest face" : fmt::format("face {}", file_face)));
      }
      constraints.push_back({f, direction, weight, line});
    }
  }

  std::vector<Constraint> constraints;
  /// The lines of the positions that are not near the surface.
  std::vector<std::int64_t> far_lines;

 private:
  std::vector<int> faces_from(int file_face, std::int64_t line) const {
    std::set<int> cage_faces{mapped(source_.face_to_mesh, file_face, "face", path_, line)};
    for (auto [piece, end] = pieces_.equal_range(file_face); piece != end; ++piece) cage_faces.insert(piece->second);
    const int children = std::ssize(source_.faces) == mesh_.face_count() ? 1 : 1 << (2 * mesh_.levels());
    std::vector<int> faces;
    for (const int f : cage_faces) {
      for (int child = f * children; child < (f + 1) * children; ++child) faces.push_back(child);
    }
    return faces;
  }

  int face_near(const Vec3& position, std::int64_t line) {
    constexpr double far = 0.1;
    if (!locator_) locator_.emplace(mesh_, input_);
    if (locator_->is_out_of_reach(position))
      fail_at(path_, line, "the position is over a million times the mesh's size away from it");
    const auto [face, distance] = locator_->locate(position);
    if (distance > far) far_lines.push_back(line);
    return face;
  }

  const Path& path_;
  const TriangleMesh& mesh_;
  const SourceMap& source_;
  const TriangleMesh& input_;
  std::multimap<int, int> pieces_;
  std::optional<FaceLocator> locator_;
};

std::vector<Constraint> place_rows(const Rows<ConstraintRow>& file, const Path& path, const TriangleMesh& mesh,
                                   const SourceMap& source, const TriangleMesh& input,
                                   std::vector<std::string>& notes) {
  notes.insert(notes.end(), file.notes.begin(), file.notes.end());
  ConstraintPlacer placer(path, mesh, source, input);
  for (std::size_t i = 0; i < file.rows.size(); ++i) placer.place(file.rows[i], file.lines[i]);
  if (!placer.far_lines.empty()) {
    notes.push_back(
        fmt::format("{}:{}: this position is far from the surface, as are {} in all; are they in the mesh's units?",
                    path.string(), placer.far_lines[0], placer.far_lines.size()));
  }
  return placer.constraints;
}

Rows<ConstraintRow> rows_of_table(const Dataset& table, const Path& name) {
  if (table.shape.size() != 2 || table.shape[1] < 4 || table.shape[1] > 7)
    throw InputError(
        fmt::format("{}: the rows must be `face x y z [weight]` or `px py pz x y z [weight]`", name.string()));
  const std::size_t columns = table.shape[1];
  const std::size_t place_columns = columns >= 6 ? 3 : 1;
  Rows<ConstraintRow> rows;
  for (std::size_t i = 0; i < table.shape[0]; ++i) {
    const auto line = static_cast<std::int64_t>(i + 1);
    const auto at = [&](std::size_t column) { return table.number(i * columns + column); };
    const auto vector_at = [&](std::size_t column) { return Vec3(at(column), at(column + 1), at(column + 2)); };
    ConstraintRow row{{.direction = vector_at(place_columns)}, {}};
    if (place_columns == 3) {
      row.position = vector_at(0);
    } else if (at(0) >= 0 && at(0) <= INT32_MAX && at(0) == std::trunc(at(0))) {
      row.constraint.face = static_cast<int>(at(0));
    } else {
      fail_at(name, line, fmt::format("{} is not the number of a face", at(0)));
    }
    if (columns > place_columns + 3) {
      const double weight = at(columns - 1);
      if (!(weight >= 0)) fail_at(name, line, "a weight cannot be negative");
      if (std::isfinite(weight)) row.constraint.weight = weight;
    }
    rows.add(row, line);
  }
  return rows;
}

std::vector<DrawnDirection> drawn_among(const Rows<ConstraintRow>& file, const Path& path, const TriangleMesh& mesh,
                                        const SourceMap& source) {
  std::vector<DrawnDirection> drawn;
  for (std::size_t i = 0; i < file.rows.size(); ++i) {
    const auto& [constraint, position] = file.rows[i];
    if (constraint.weight) continue;
    const int f = position ? 0 : mapped(source.face_to_mesh, constraint.face, "face", path, file.lines[i]);
    drawn.push_back({position.value_or(mesh.barycentre(f << (2 * mesh.levels()))), constraint.direction});
  }
  return drawn;
}

}  // namespace

std::vector<DrawnDirection> drawn_directions(const Path& path, const TriangleMesh& mesh, const SourceMap& source) {
  return drawn_among(parse_constraints(path.string(), read_input(path)), path, mesh, source);
}

std::vector<DrawnDirection> drawn_directions(const Dataset& table, const std::string& name, const TriangleMesh& mesh) {
  return drawn_among(rows_of_table(table, name), name, mesh,
                     SourceMap::identity(mesh.vertex_count(), mesh.face_count() >> (2 * mesh.levels())));
}

std::vector<Constraint> read_constraints(const Path& path, const TriangleMesh& mesh, const SourceMap& source,
                                         const TriangleMesh& input, std::vector<std::string>& notes) {
  return place_rows(parse_constraints(path.string(), read_input(path)), path, mesh, source, input, notes);
}

std::vector<Constraint> constraints_of_table(const Dataset& table, const std::string& name, const TriangleMesh& mesh,
                                             const TriangleMesh& input, std::vector<std::string>& notes) {
  const SourceMap own_numbers = SourceMap::identity(mesh.vertex_count(), mesh.face_count());
  return place_rows(rows_of_table(table, name), name, mesh, own_numbers, input, notes);
}

std::vector<Constraint> read_constraints(const Path& path, const TriangleMesh& mesh, const SourceMap& source) {
  std::vector<std::string> notes;
  return read_constraints(path, mesh, source, mesh, notes);
}

}  // namespace subfield
