#include "subfield/formats/cad/step/projection.h"

#include <map>
#include <optional>

#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>
#include <OSD_Parallel.hxx>
#include <ShapeAnalysis_Curve.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>

#include "subfield/formats/cad/step/bodies.h"

namespace subfield::cad {
namespace {

class FaceProjector {
 public:
  FaceProjector(const TopoDS_Face& face, double reach)
      : surface_(new ShapeAnalysis_Surface(BRep_Tool::Surface(face))), reach_(reach) {
    for (const TopoDS_Shape& part : parts_of(face, TopAbs_EDGE)) {
      const TopoDS_Edge& edge = TopoDS::Edge(part);
      double first = 0;
      double last = 0;
      const Handle(Geom_Curve) curve = BRep_Tool::Curve(edge, first, last);
      if (curve.IsNull() || BRep_Tool::IsClosed(edge, face)) continue;
      Bnd_Box& box = edges_.emplace_back(Edge{GeomAdaptor_Curve(curve, first, last)}).box;
      BRepBndLib::Add(edge, box, /*useTriangulation=*/false);
      box.Enlarge(reach);
    }
  }

  std::optional<gp_Pnt> on_edge(const gp_Pnt& point) const {
    std::optional<gp_Pnt> nearest;
    for (const auto& [curve, box] : edges_) {
      if (box.IsOut(point)) continue;
      gp_Pnt found;
      double along = 0;
      ShapeAnalysis_Curve().Project(curve, point, Precision::Confusion(), found, along);
      if (along < curve.FirstParameter() || along > curve.LastParameter())
        found = nearer(point, curve.Value(curve.FirstParameter()), curve.Value(curve.LastParameter()));
      if (found.Distance(point) < reach_) nearest = nearer(point, found, nearest.value_or(found));
    }
    return nearest;
  }

  /// The search starts where the last one ended.
  std::optional<gp_Pnt> on_surface(const gp_Pnt& point) {
    place_ = place_ ? surface_->NextValueOfUV(*place_, point, Precision::Confusion(), reach_)
                    : surface_->ValueOfUV(point, Precision::Confusion());
    const gp_Pnt found = surface_->Value(*place_);
    return found.Distance(point) < reach_ ? std::optional(found) : std::nullopt;
  }

 private:
  struct Edge {
    GeomAdaptor_Curve curve;
    Bnd_Box box = {};
  };

  static gp_Pnt nearer(const gp_Pnt& point, const gp_Pnt& one, const gp_Pnt& other) {
    return point.SquareDistance(one) <= point.SquareDistance(other) ? one : other;
  }

  Handle(ShapeAnalysis_Surface) surface_;
  double reach_;
  std::vector<Edge> edges_;
  std::optional<gp_Pnt2d> place_;
};

double area_of(const TopoDS_Face& face) {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(face, properties);
  return std::abs(properties.Mass());
}

}  // namespace

Projected project(Projection request) {
  std::vector<TopoDS_Face> faces;
  for (const Body& body : bodies_of(request.model)) {
    for (const NamedFace& named : body) faces.push_back(named.face);
  }
  std::vector<std::vector<std::size_t>> points_on(faces.size());
  for (std::size_t i = 0; i < request.faces.size(); ++i) points_on.at(request.faces[i]).push_back(i);
  std::vector<double> areas(faces.size());
  OSD_Parallel::For(0, static_cast<int>(faces.size()), [&](int f) {
    areas[f] = area_of(faces[f]);
    if (points_on[f].empty()) return;
    FaceProjector projector(faces[f], request.reach);
    for (const std::size_t i : points_on[f]) {
      double* numbers = &request.points[3 * i];
      const gp_Pnt point(numbers[0], numbers[1], numbers[2]);
      std::optional<gp_Pnt> found = request.on_edge[i] ? projector.on_edge(point) : std::nullopt;
      if (!found) found = projector.on_surface(point);
      found.value_or(point).Coord(numbers[0], numbers[1], numbers[2]);
    }
  });
  return {std::move(request.points), std::move(areas)};
}

}  // namespace subfield::cad
