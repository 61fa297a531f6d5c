#include "support/shapes.h"

#include <algorithm>

#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield::shapes {
namespace {

struct Parts {
  std::vector<Vec3> points;
  std::vector<Face> faces;

  static Parts of(const TriangleMesh& mesh) {
    return {{mesh.positions().begin(), mesh.positions().end()}, {mesh.faces().begin(), mesh.faces().end()}};
  }
  TriangleMesh mesh() const { return {points, faces}; }
  int add(const Vec3& point) {
    points.push_back(point);
    return static_cast<int>(points.size()) - 1;
  }
};

/// `width` by `height` points, with `columns` by `rows` cells: as many cells as points wrap around.
Parts grid(int width, int height, int columns, int rows, const std::function<Vec3(double, double)>& place) {
  Parts parts;
  for (int j = 0; j < height; ++j) {
    for (int i = 0; i < width; ++i) parts.add(place(1.0 * i / columns, 1.0 * j / rows));
  }
  const auto at = [&](int i, int j) { return j % height * width + i % width; };
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      parts.faces.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
      parts.faces.push_back({at(i, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
  return parts;
}

Vec3 random_vector(Random& random) {
  Vec3 vector;
  for (double& entry : vector) entry = std::uniform_real_distribution(-1.0, 1.0)(random);
  return vector;
}

Vec3 tangent_part(const TriangleMesh& mesh, int f, const Vec3& vector) {
  return vector - vector.dot(mesh.normal(f)) * mesh.normal(f);
}

}  // namespace

TriangleMesh triangle() { return Parts{{{0, 0, 0}, {1, 0, 0}, {0.2, 0.7, 0}}, {{0, 1, 2}}}.mesh(); }

TriangleMesh tetrahedron() {
  return Parts{{{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}}, {{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}}}.mesh();
}

TriangleMesh sphere(int levels) {
  Parts parts;
  for (int i = 0; i < 10; ++i)
    parts.add(Vec3(2 * std::cos(i * pi / 5), 2 * std::sin(i * pi / 5), i % 2 == 0 ? 1 : -1).normalized());
  const int north = parts.add(Vec3::UnitZ());
  const int south = parts.add(-Vec3::UnitZ());
  for (int a = 0; a < 10; a += 2) {
    const int c = (a + 2) % 10;
    parts.faces.insert(parts.faces.end(), {{north, a, c}, {a, a + 1, c}, {a + 1, c + 1, c}, {south, c + 1, a + 1}});
  }
  return Parts::of(mapped(subdivide(parts.mesh(), {.levels = levels}), [](const Vec3& p) { return p.normalized(); }))
      .mesh();
}

TriangleMesh blob(int levels) {
  return mapped(sphere(levels), [](const Vec3& p) -> Vec3 {
    return p *
           (1 + 0.25 * std::sin(3 * p.x() + 0.4) * std::sin(2.5 * p.y() + 1) + 0.18 * std::cos(3.5 * p.z() + p.x()));
  });
}

TriangleMesh torus(int around, int across, double tube) {
  const auto place = [&](double u, double v) {
    const double radius = 1 + tube * std::cos(2 * pi * v);
    return Vec3(radius * std::cos(2 * pi * u), radius * std::sin(2 * pi * u), tube * std::sin(2 * pi * v));
  };
  return grid(around, across, around, across, place).mesh();
}

TriangleMesh plate(int cells) {
  return grid(cells + 1, cells + 1, cells, cells, [](double u, double v) { return Vec3(u, v, 0); }).mesh();
}

TriangleMesh perforated_plate(int holes) {
  const int cells = 3 * holes;
  return keeping(plate(cells), [&](const Vec3& p) {
    return static_cast<int>(cells * p.x()) % 3 != 1 || static_cast<int>(cells * p.y()) != 1;
  });
}

TriangleMesh thickened(const TriangleMesh& sheet, double thickness) {
  Parts parts = Parts::of(sheet);
  const int count = sheet.vertex_count();
  for (const Vec3& point : sheet.positions()) parts.add(point - thickness * Vec3::UnitZ());
  for (const auto& [a, b, c] : sheet.faces()) parts.faces.push_back({c + count, b + count, a + count});
  for (int h = 0; h < sheet.halfedge_count(); ++h) {
    const int a = sheet.tail(h);
    const int b = sheet.head(h);
    if (sheet.twin(h) < 0) parts.faces.insert(parts.faces.end(), {{b, a, a + count}, {b, a + count, b + count}});
  }
  return parts.mesh();
}

TriangleMesh globe(int meridians, int bands) {
  Parts parts = grid(meridians, bands - 1, meridians, bands - 2, [&](double u, double v) {
    const double latitude = pi * (v - 0.5) * (bands - 2) / bands;
    return Vec3(std::cos(latitude) * std::cos(2 * pi * u), std::cos(latitude) * std::sin(2 * pi * u),
                std::sin(latitude));
  });
  const int south = parts.add(-Vec3::UnitZ());
  const int north = parts.add(Vec3::UnitZ());
  const int top = south - meridians;
  for (int i = 0; i < meridians; ++i)
    parts.faces.insert(parts.faces.end(),
                       {{south, (i + 1) % meridians, i}, {north, top + i, top + (i + 1) % meridians}});
  return parts.mesh();
}

TriangleMesh revolved(const std::vector<Complex>& profile, int segments) {
  Parts parts;
  std::vector<int> below;
  for (const Complex point : profile) {
    std::vector<int> ring;
    for (int i = 0; i < segments; ++i) {
      const Complex place = std::polar(point.real(), 2 * pi * i / segments);
      ring.push_back(i > 0 && point.real() == 0 ? ring[0] : parts.add({place.real(), place.imag(), point.imag()}));
    }
    for (int i = 0; i < std::ssize(below); ++i) {
      const int j = (i + 1) % segments;
      if (below[i] != below[j]) parts.faces.push_back({below[i], below[j], ring[j]});
      if (ring[i] != ring[j]) parts.faces.push_back({below[i], ring[j], ring[i]});
    }
    below = ring;
  }
  return parts.mesh();
}

TriangleMesh cylinder(double radius, double height, int segments) {
  return revolved({{0, 0}, {radius, 0}, {radius, height}, {0, height}}, segments);
}

TriangleMesh box(double x, double y, double z) {
  return mapped(thickened(plate(1), 1), [&](const Vec3& p) { return Vec3(x * p.x(), y * p.y(), z * (p.z() + 1)); });
}

TriangleMesh with_random_features(const TriangleMesh& mesh, double share, Random& random) {
  Features features;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.owns_edge(h) && std::bernoulli_distribution(share)(random))
      features.creases.push_back({mesh.tail(h), mesh.head(h)});
  }
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    if (std::bernoulli_distribution(share / 3)(random)) features.corners.push_back(v);
  }
  return with_features(mesh, features);
}

TriangleMesh fan(int faces) {
  Parts parts;
  parts.add(Vec3::Zero());
  for (int i = 0; i <= faces; ++i) parts.add({std::cos(0.6 * i), std::sin(0.6 * i), 0.1 * i});
  for (int i = 1; i <= faces; ++i) parts.faces.push_back({0, i, i + 1});
  return parts.mesh();
}

TriangleMesh mapped(const TriangleMesh& mesh, const Map& map) {
  Parts parts = Parts::of(mesh);
  for (Vec3& point : parts.points) point = map(point);
  return {mesh, parts.points};
}

TriangleMesh quartered(TriangleMesh mesh, int times) {
  for (int i = 0; i < times; ++i) {
    SplitMesh split(mesh);
    split.split_edges(Edges(mesh).owner);
    mesh = split.mesh;
  }
  return mesh;
}

TriangleMesh joined(const TriangleMesh& a, const TriangleMesh& b) {
  const Vec3 shift =
      (bounding_box(a.positions()).max().x() - bounding_box(b.positions()).min().x() + 1) * Vec3::UnitX();
  return overlaid(a, mapped(b, [&](const Vec3& point) -> Vec3 { return point + shift; }));
}

TriangleMesh overlaid(const TriangleMesh& a, const TriangleMesh& b) {
  Parts parts = Parts::of(a);
  for (const Vec3& point : b.positions()) parts.add(point);
  for (const Face& face : b.faces())
    parts.faces.push_back({face[0] + a.vertex_count(), face[1] + a.vertex_count(), face[2] + a.vertex_count()});
  return parts.mesh();
}

TriangleMesh keeping(const TriangleMesh& mesh, const std::function<bool(const Vec3&)>& test) {
  Parts parts;
  std::vector<int> number(mesh.vertex_count(), -1);
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (!test(mesh.barycentre(f))) continue;
    for (int& v : parts.faces.emplace_back(mesh.faces()[f]))
      v = number[v] < 0 ? number[v] = parts.add(mesh.position(v)) : number[v];
  }
  return parts.mesh();
}

TriangleMesh scrambled(const TriangleMesh& mesh, double amount, Random& random) {
  Parts parts = Parts::of(mesh);
  const double reach = amount * mean_edge_length(mesh);
  for (Vec3& point : parts.points) point += reach * random_vector(random);
  std::shuffle(parts.faces.begin(), parts.faces.end(), random);
  for (Face& face : parts.faces) std::rotate(face.begin(), face.begin() + random() % 3, face.end());
  return parts.mesh();
}

DirectionalField sampled_field(const TriangleMesh& mesh, const Map& vector) {
  std::vector<Vec3> vectors(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) vectors[f] = tangent_part(mesh, f, vector(mesh.barycentre(f)));
  return principal_matching(mesh, 1, vectors);
}

DirectionalField random_field(const TriangleMesh& mesh, int n, Random& random) {
  std::vector<Vec3> vectors(mesh.faces().size() * n);
  for (int i = 0; i < std::ssize(vectors); ++i) vectors[i] = tangent_part(mesh, i / n, random_vector(random));
  std::vector<int> matching(mesh.halfedge_count(), 0);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) > h) matching[mesh.twin(h)] = modulo(-(matching[h] = static_cast<int>(random() % n)), n);
  }
  return {n, vectors, matching};
}

Eigen::VectorXd sampled_function(const TriangleMesh& mesh, const std::function<double(const Vec3&)>& function) {
  Eigen::VectorXd values(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) values[v] = function(mesh.position(v));
  return values;
}

}  // namespace subfield::shapes
