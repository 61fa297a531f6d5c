#include "subfield/formats/cad/step/tessellation.h"

#include <algorithm>
#include <map>
#include <stdexcept>

#include <BRepAdaptor_Surface.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopoDS.hxx>
#include <fmt/format.h>

#include "subfield/formats/cad/step/sharpness.h"
#include "subfield/formats/cad/step/triangulation.h"

namespace subfield::cad {
namespace {

/// Adds one body's triangles. A point of an edge or a vertex gets one number, whichever face has it.
class BodyWriter {
 public:
  BodyWriter(const TopoDS_Shape& shape, Tessellation& result) : result_(result) {
    TopExp::MapShapes(shape, TopAbs_VERTEX, vertices_);
    TopExp::MapShapesAndAncestors(shape, TopAbs_EDGE, TopAbs_FACE, faces_at_);
  }

  void add_face(const TopoDS_Face& face, int patch) {
    TopLoc_Location place;
    const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, place);
    if (mesh.IsNull()) return;
    std::vector<int> numbers(mesh->NbNodes() + 1, -1);
    const auto add_node = [&](int node) { return add_point(mesh->Node(node).Transformed(place)); };
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
      const Handle(Poly_PolygonOnTriangulation) line = BRep_Tool::PolygonOnTriangulation(edge, mesh, place);
      if (line.IsNull()) continue;
      std::vector<int>& shared = lines_[faces_at_.FindIndex(edge)];
      for (int i = 0; i < line->NbNodes(); ++i) {
        const bool is_first = i == 0 || BRep_Tool::Degenerated(edge);
        const bool is_last = i + 1 == line->NbNodes();
        if (i == std::ssize(shared)) {
          shared.push_back(is_first  ? number_of(TopExp::FirstVertex(edge))
                           : is_last ? number_of(TopExp::LastVertex(edge))
                                     : add_node(line->Node(i + 1)));
        }
        numbers[line->Node(i + 1)] = shared[i];
      }
    }
    const bool is_turned = (face.Orientation() == TopAbs_REVERSED) != place.Transformation().IsNegative();
    for (int t = 1; t <= mesh->NbTriangles(); ++t) {
      std::array<int, 3> corners{};
      mesh->Triangle(t).Get(corners[0], corners[is_turned ? 2 : 1], corners[is_turned ? 1 : 2]);
      for (int& node : corners) node = numbers[node] < 0 ? numbers[node] = add_node(node) : numbers[node];
      if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) continue;  // At a pole.
      result_.triangles.insert(result_.triangles.end(), corners.begin(), corners.end());
      result_.patch_numbers.push_back(patch);
    }
    add_tips(face);
  }

  void add_features() {
    std::map<int, std::vector<TopoDS_Edge>> sharp_edges_at;
    for (const auto& [number, line] : lines_) {
      const TopoDS_Edge& edge = TopoDS::Edge(faces_at_.FindKey(number));
      const bool is_free = faces_at_(number).Size() == 1 && !BRep_Tool::Degenerated(edge);
      if (!is_free && !is_crease(edge, faces_at_(number))) continue;
      for (std::size_t i = 1; i < line.size() && !is_free; ++i)
        result_.creases.insert(result_.creases.end(), {line[i - 1], line[i]});
      for (const TopoDS_Vertex& end : {TopExp::FirstVertex(edge), TopExp::LastVertex(edge)})
        sharp_edges_at[vertices_.FindIndex(end)].push_back(edge);
    }
    for (const auto& [number, edges] : sharp_edges_at) {
      const TopoDS_Vertex& vertex = TopoDS::Vertex(vertices_(number));
      if (edges.size() == 2 && is_kink(vertex, edges[0], edges[1])) result_.corners.push_back(number_of(vertex));
    }
  }

 private:
  int add_point(const gp_Pnt& point) {
    result_.points.insert(result_.points.end(), {point.X(), point.Y(), point.Z()});
    return static_cast<int>(result_.points.size() / 3) - 1;
  }

  int number_of(const TopoDS_Vertex& vertex) {
    const auto [found, is_new] = vertex_numbers_.try_emplace(vertices_.FindIndex(vertex));
    return is_new ? found->second = add_point(BRep_Tool::Pnt(vertex)) : found->second;
  }

  void add_tips(const TopoDS_Face& face) {
    if (BRepAdaptor_Surface(face, false).GetType() != GeomAbs_Cone) return;
    for (const TopoDS_Shape& part : parts_of(face, TopAbs_EDGE)) {
      const TopoDS_Edge& edge = TopoDS::Edge(part);
      if (BRep_Tool::Degenerated(edge)) result_.corners.push_back(number_of(TopExp::FirstVertex(edge)));
    }
  }

  Tessellation& result_;
  TopTools_IndexedMapOfShape vertices_;
  TopTools_IndexedDataMapOfShapeListOfShape faces_at_;
  /// The numbers of the points, by the index of their vertex or their edge.
  std::map<int, int> vertex_numbers_;
  std::map<int, std::vector<int>> lines_;
};

/// The repair closes the gap that a sliver leaves.
bool is_sliver(const TopoDS_Face& unfilled, double deflection) {
  GProp_GProps surface;
  GProp_GProps rim;
  BRepGProp::SurfaceProperties(unfilled, surface);
  BRepGProp::LinearProperties(unfilled, rim);
  return std::abs(surface.Mass()) <= deflection * rim.Mass();
}

/// With triangles in each of its faces but for slivers.
Body filled(Body body, double deflection) {
  constexpr double speck = 0.01;  // Of the deflection.
  const auto hard_faces = [&] {
    Body unfilled = triangulate(body, deflection);
    std::erase_if(unfilled, [&](const NamedFace& named) { return is_sliver(named.face, deflection); });
    return unfilled;
  };
  if (hard_faces().empty()) return body;
  body = without_short_edges(body, speck * deflection);
  if (const Body hard = hard_faces(); !hard.empty())
    throw std::runtime_error(fmt::format("{} of {} cannot be cut into triangles, as its edges cross or do not close",
                                         hard.front().patch.group, hard.front().patch.object));
  return body;
}

}  // namespace

Tessellation tessellate(const std::vector<Body>& bodies, double deflection) {
  constexpr double share_of_diagonal = 4e-4;
  Tessellation result;
  result.model = model_of(bodies);
  int patch = 0;
  for (const Body& given : bodies) {
    const double own_deflection = std::min(deflection, share_of_diagonal * diagonal_of(compound_of(given)));
    result.deflection = std::max(result.deflection, own_deflection);
    const Body body = filled(given, own_deflection);
    BodyWriter writer(compound_of(body), result);
    for (const NamedFace& named : body) writer.add_face(named.face, patch++);
    writer.add_features();
    if (result.patch_numbers.size() > max_triangles)
      throw std::runtime_error(fmt::format("it takes over {} triangles, which is the limit", max_triangles));
  }
  return result;
}

}  // namespace subfield::cad
