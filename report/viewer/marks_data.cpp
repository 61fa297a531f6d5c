#include "subfield/report/viewer/marks_data.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/report/picture/markers.h"

namespace subfield {
namespace {

/// Marks of one colour. Each has the mean of the unit normals of its faces, which tells the page on which side of a
/// thin wall it lies.
class MarkList {
 public:
  explicit MarkList(const PageSpace& space) : space_(space) {}

  void add(std::initializer_list<Vec3> positions, const Vec3& mean_normal) {
    for (const Vec3& position : positions) points_.push_back(space_.point(position));
    for (const double x : mean_normal) normals_.push_back(static_cast<std::int8_t>(std::isnan(x) ? 0 : 127 * x));
  }

  Json json(const std::string& label, unsigned colour, std::size_t count) const {
    return {{"label", label},
            {"colour", colour},
            {"count", count},
            {"points", json_bytes(points_)},
            {"normals", json_bytes(normals_)}};
  }

 private:
  const PageSpace& space_;
  std::vector<Eigen::Vector3f> points_;
  std::vector<std::int8_t> normals_;
};

/// Keeping every so many leaves at most `most`.
std::size_t thinning_of(std::size_t count, std::size_t most, const char* kind, std::vector<std::string>& notes) {
  const std::size_t stride = std::max<std::size_t>(1, (count + most - 1) / most);
  if (stride > 1) notes.push_back(fmt::format("Of the {} {}, one in {} is drawn.", count, kind, stride));
  return stride;
}

Json edge_marks(const TriangleMesh& mesh, const std::vector<int>& halfedges, const char* kind, unsigned colour,
                const PageSpace& space, std::vector<std::string>& notes) {
  constexpr std::size_t most_edges = 20'000;
  if (halfedges.empty()) return Json();
  MarkList marks(space);
  const std::size_t stride = thinning_of(halfedges.size(), most_edges, kind, notes);
  for (std::size_t i = 0; i < halfedges.size(); i += stride) {
    const int h = halfedges[i];
    const int other_side = mesh.twin(h) < 0 ? h : mesh.twin(h);
    marks.add({mesh.corner(h), mesh.corner(next(h))}, (mesh.normal(face_of(h)) + mesh.normal(face_of(other_side))) / 2);
  }
  return marks.json(kind, colour, halfedges.size());
}

/// A line that has too many segments gets fewer and longer ones. If the lines themselves are too many, some are left
/// out.
Json streamline_marks(const Scene& scene, const PageSpace& space, std::vector<std::string>& notes) {
  constexpr int most_segments = 60'000;
  if (!scene.streamlines || scene.streamlines->count() == 0) return Json();
  const Streamlines& lines = *scene.streamlines;
  const int line_stride = static_cast<int>(thinning_of(lines.count(), most_segments / 10, "streamlines", notes));
  const int stride = 1 + static_cast<int>(lines.points.size()) / line_stride / most_segments;
  MarkList marks(space);
  for (int line = 0; line < lines.count(); line += line_stride) {
    const int last = lines.first[line + 1] - 1;
    for (int p = lines.first[line]; p < last; p += stride)
      marks.add({lines.points[p], lines.points[std::min(p + stride, last)]}, scene.mesh.normal(lines.faces[p]));
  }
  return marks.json("streamlines", palette::streamline, lines.count());
}

Json vertex_marks(const std::vector<MarkerGroup>& groups, const char* kind, std::span<const Vec3> positions,
                  const std::function<Vec3(int)>& mean_normal_at, const PageSpace& space,
                  std::vector<std::string>& notes) {
  constexpr std::size_t most_vertices = 10'000;
  std::size_t count = 0;
  for (const MarkerGroup& group : groups) count += group.vertices.size();
  const std::size_t stride = thinning_of(count, most_vertices, kind, notes);
  std::vector<Json> lists;
  for (const auto& [label, colour, vertices] : groups) {
    MarkList marks(space);
    for (std::size_t i = 0; i < vertices.size(); i += stride)
      marks.add({positions[vertices[i]]}, mean_normal_at(vertices[i]));
    lists.push_back(marks.json(label, colour, vertices.size()));
  }
  return lists;
}

Json singularity_marks(const Scene& scene, const PageSpace& space, std::vector<std::string>& notes) {
  if (!scene.has_telling_singularities) return Json::array();
  const auto mean_normal_at = [&mesh = scene.mesh](int v) -> Vec3 {
    Vec3 sum = Vec3::Zero();
    mesh.for_each_outgoing(v, [&](int h) { sum += mesh.normal(face_of(h)); });
    return sum / mesh.valence(v);
  };
  return vertex_marks(singularity_markers(scene.field.value()), "singularities", scene.mesh.positions(), mean_normal_at,
                      space, notes);
}

Json irregular_marks(const QuadMesh& quads, const PageSpace& space, std::vector<std::string>& notes) {
  std::vector<Eigen::Vector4d> sums(quads.vertices.size(), Eigen::Vector4d::Zero());
  for (const Quad& quad : quads.faces) {
    const Vec3 normal = QuadShape(corners_of(quad, quads.vertices)).normal;
    for (const int v : quad) sums[v] += normal.homogeneous();
  }
  const auto mean_normal_at = [&](int v) -> Vec3 { return sums[v].hnormalized(); };
  return vertex_marks(irregular_vertex_markers(quads), "irregular vertices", quads.vertices, mean_normal_at, space,
                      notes);
}

/// The first item with the least score. One without a score is worse than any.
int lowest_of(int count, const std::function<double(int)>& score_of) {
  int lowest = 0;
  double least = score_of(0);
  for (int i = 1; i < count && !std::isnan(least); ++i) {
    if (const double score = score_of(i); !(score >= least)) std::tie(lowest, least) = std::pair(i, score);
  }
  return lowest;
}

double smallest_angle(const TriangleMesh& mesh, int f) {
  const std::array<Vec3, 3> edges = mesh.edges(f);
  const double largest_dot = -std::min({edges[0].dot(edges[1]), edges[1].dot(edges[2]), edges[2].dot(edges[0])});
  return std::atan2(mesh.area_vector(f).norm(), largest_dot) * 180 / pi;
}

Json described_face(const char* element, int number, std::span<const int> vertices, std::span<const Vec3> positions,
                    const char* measure, double value, const PageSpace& space) {
  std::vector<Json> corners;
  for (const int v : vertices) corners.push_back(json_vector(space.point(positions[v]).cast<double>()));
  return {{"element", element},
          {"number", number},
          {"corners", corners},
          {"measure", measure},
          {"value", fmt::format("{:.4g}", value)}};
}

}  // namespace

Json marks_data(const Drawing& scene, const PageSpace& space, std::vector<std::string>& notes) {
  return {{"boundary", edge_marks(scene.mesh, scene.boundary, "boundary edges", palette::boundary, space, notes)},
          {"creases", edge_marks(scene.mesh, scene.creases, "creases", palette::crease, space, notes)},
          {"seams", edge_marks(scene.mesh, scene.seams, "seam edges", palette::seam, space, notes)},
          {"streamlines", streamline_marks(scene, space, notes)},
          {"singularities", singularity_marks(scene, space, notes)},
          {"irregular", scene.quads ? irregular_marks(*scene.quads, space, notes) : Json::array()}};
}

Json worst_face_data(const Scene& scene, const PageSpace& space) {
  if (scene.quads && !scene.quads->faces.empty()) {
    const std::vector<double> jacobians = scaled_jacobians(*scene.quads);
    const int q = lowest_of(static_cast<int>(jacobians.size()), [&](int i) { return jacobians[i]; });
    return described_face("quad", q, scene.quads->faces[q], scene.quads->vertices, "scaled Jacobian", jacobians[q],
                          space);
  }
  const TriangleMesh& mesh = scene.mesh;
  if (const Layer* distortion = scene.find("distortion")) {
    // That of a flipped face is negative, so its inverse is below any other.
    const int f = lowest_of(mesh.face_count(), [&](int i) { return 1 / distortion->at(i); });
    return described_face("face", f, mesh.faces()[f], mesh.positions(),
                          distortion->is_alarm(f) ? "flipped, with distortion" : "distortion",
                          std::abs(distortion->at(f)), space);
  }
  const int f = lowest_of(mesh.face_count(), [&](int i) { return smallest_angle(mesh, i); });
  return described_face("face", f, mesh.faces()[f], mesh.positions(), "smallest angle, in degrees",
                        smallest_angle(mesh, f), space);
}

}  // namespace subfield
