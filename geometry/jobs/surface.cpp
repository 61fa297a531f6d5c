#include "subfield/geometry/jobs/surface.h"

#include <algorithm>
#include <utility>

#include "subfield/geometry/mesh/refinement.h"

namespace subfield {
namespace {

/// As it is kept for measuring: without levels and features.
TriangleMesh bare(const TriangleMesh& mesh) {
  return {Topology(mesh.faces(), mesh.twins(), mesh.outgoing(), 0), mesh.positions()};
}

/// A vertex that is not in the cage has a corner of this face of the cage stand for it.
int stand_in_vertex(const Topology& mesh, int cage_face) {
  return mesh.tail(descendant(3 * cage_face, 0, mesh.levels()));
}

/// A file relates to the cage of a subdivided mesh, so a map to that mesh has to as well.
SourceMap related_to_cage(SourceMap map, const Topology& mesh, int cage_vertices) {
  const int shift = 2 * mesh.levels();
  for (int& v : map.vertices) v = v < cage_vertices ? v : stand_in_vertex(mesh, face_of(mesh.outgoing(v)) >> shift);
  for (int& f : map.faces) f >>= shift;
  for (int f = 0; f < mesh.face_count() >> shift; ++f) map.face_to_mesh[f] = map.face_to_mesh[((f + 1) << shift) - 1];
  return map;
}

Surface successor(const Surface& before, TriangleMesh mesh, std::shared_ptr<const SourceMap> source) {
  Surface after(std::move(mesh));
  after.source = std::move(source);
  after.input = before.input ? *before.input : bare(before.mesh);
  after.tolerance = before.tolerance;
  after.has_given_faces = false;
  return after;
}

}  // namespace

std::shared_ptr<const SourceMap> Surface::source_map() const {
  if (source) return source;
  return std::make_shared<SourceMap>(
      SourceMap::identity(mesh.vertex_count(), mesh.face_count() >> (2 * mesh.levels())));
}

bool Surface::is_own_cage() const { return !input || std::ranges::equal(cage_vertices, input->positions()); }

Surface Surface::remeshed(TriangleMesh other, SourceMap nearest) const {
  const std::shared_ptr<const SourceMap> file = source_map();
  SourceMap map = file->followed_by(related_to_cage(std::move(nearest), mesh, static_cast<int>(file->vertices.size())));
  return successor(*this, std::move(other), std::make_shared<SourceMap>(std::move(map)));
}

Surface Surface::split(TriangleMesh parts, std::span<const int> parents) const {
  const std::shared_ptr<const SourceMap> file = source_map();
  const int shift = 2 * mesh.levels();
  SourceMap map{file->vertices, {}, file->vertex_to_mesh, file->face_to_mesh};
  for (int v = static_cast<int>(map.vertices.size()); v < parts.vertex_count(); ++v)
    map.vertices.push_back(file->vertices[stand_in_vertex(mesh, parents[face_of(parts.outgoing(v))] >> shift)]);
  for (const int parent : parents) map.faces.push_back(file->faces[parent >> shift]);
  for (int& f : map.face_to_mesh) f = f < 0 ? f : f << shift;
  Surface after = successor(*this, std::move(parts), std::make_shared<SourceMap>(std::move(map)));
  if (mesh.levels() == 0) after.input = input;  // It is the same surface, and still a cage of its own.
  return after;
}

Surface Surface::subdivided(TriangleMesh fine) const {
  const bool is_finer = fine.levels() > mesh.levels();
  Surface after = successor(*this, std::move(fine), source);
  after.cage_vertices = is_finer && mesh.levels() == 0 ? mesh.positions() : cage_vertices;
  if (is_finer) return after;
  after.input = input;
  after.has_given_faces = has_given_faces;
  after.polygons = polygons;
  after.catmull_clark_levels = catmull_clark_levels;
  return after;
}

Surface Surface::subdivided(TriangleMesh fine, Polygons quads, int levels) const {
  const std::shared_ptr<const Polygons> coarse = all_polygons();
  const int shift = 2 * levels - 1;  // The faces that descend from one side follow each other.
  const auto side_under = [&](int f) { return coarse->corners[f >> shift]; };
  SourceMap nearest = SourceMap::identity(mesh.vertex_count(), mesh.face_count());
  for (int v = mesh.vertex_count(); v < fine.vertex_count(); ++v)
    nearest.vertices.push_back(mesh.tail(side_under(face_of(fine.outgoing(v)))));
  nearest.faces.resize(fine.face_count());
  for (int f = 0; f < fine.face_count(); ++f) nearest.faces[f] = face_of(side_under(f));
  const std::vector<int> polygon_of_face = polygon_numbers(*coarse, mesh);
  for (int f = 0; f < mesh.face_count(); ++f) nearest.face_to_mesh[f] = coarse->first[polygon_of_face[f]] << shift;

  Surface after = remeshed(std::move(fine), std::move(nearest));
  after.cage_vertices = mesh.levels() + catmull_clark_levels == 0 ? mesh.positions() : cage_vertices;
  after.polygons = std::make_shared<Polygons>(std::move(quads));
  after.catmull_clark_levels = catmull_clark_levels + levels;
  return after;
}

std::shared_ptr<const Polygons> Surface::all_polygons() const {
  return polygons ? polygons : std::make_shared<Polygons>(triangles_as_polygons(mesh));
}

}  // namespace subfield
