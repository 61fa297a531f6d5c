#include "subfield/formats/cad/step/sharpness.h"

#include <numbers>
#include <optional>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Curve2d.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

namespace subfield::cad {
namespace {

/// The spline that stands for a blend is tangent to its neighbours only as nearly as this.
constexpr double tangent_angle = std::numbers::pi / 180;

std::optional<gp_Vec> normal_along(const TopoDS_Edge& edge, const TopoDS_Face& face, double share) {
  const BRepAdaptor_Curve2d curve(edge, face);
  const gp_Pnt2d place = curve.Value(std::lerp(curve.FirstParameter(), curve.LastParameter(), share));
  gp_Pnt point;
  gp_Vec along_u;
  gp_Vec along_v;
  BRepAdaptor_Surface(face, false).D1(place.X(), place.Y(), point, along_u, along_v);
  const gp_Vec normal = along_u.Crossed(along_v);
  return normal.Magnitude() > gp::Resolution() ? std::optional(normal) : std::nullopt;
}

/// Into the face, at the middle of its edge. Faces that fold onto each other have one tangent plane too.
gp_Vec inward_at(const TopoDS_Edge& edge, const TopoDS_Face& face) {
  const BRepAdaptor_Curve curve(edge);
  const gp_Vec along = curve.DN((curve.FirstParameter() + curve.LastParameter()) / 2, 1);
  for (TopExp_Explorer own(face.Oriented(TopAbs_FORWARD), TopAbs_EDGE); own.More(); own.Next()) {
    if (!own.Current().IsSame(edge) || own.Current().Orientation() == TopAbs_INTERNAL) continue;
    const double sense = own.Current().Orientation() == TopAbs_REVERSED ? -1 : 1;
    return sense * normal_along(edge, face, 0.5).value_or(gp_Vec()).Crossed(along);
  }
  return {};
}

bool are_tangent(const TopoDS_Edge& edge, const TopoDS_Face& one, const TopoDS_Face& other) {
  for (const double share : {0.1, 0.3, 0.5, 0.7, 0.9}) {
    const std::optional<gp_Vec> first = normal_along(edge, one, share);
    const std::optional<gp_Vec> second = normal_along(edge, other, share);
    if (first && second && !first->IsParallel(*second, tangent_angle)) return false;
  }
  return inward_at(edge, one).Dot(inward_at(edge, other)) <= 0;
}

/// Into the edge, from its first end or from its last.
gp_Vec leaving(const TopoDS_Edge& edge, bool is_first) {
  const BRepAdaptor_Curve curve(edge);
  return is_first ? curve.DN(curve.FirstParameter(), 1) : -curve.DN(curve.LastParameter(), 1);
}

}  // namespace

bool is_crease(const TopoDS_Edge& edge, const TopTools_ListOfShape& faces) {
  if (BRep_Tool::Degenerated(edge)) return false;
  for (const TopoDS_Shape& face : faces) {
    if (!face.IsSame(faces.First()) && !are_tangent(edge, TopoDS::Face(faces.First()), TopoDS::Face(face))) return true;
  }
  return false;
}

bool is_kink(const TopoDS_Vertex& vertex, const TopoDS_Edge& one, const TopoDS_Edge& other) {
  const gp_Vec first = leaving(one, vertex.IsSame(TopExp::FirstVertex(one)));
  const gp_Vec second = leaving(other, !vertex.IsSame(TopExp::LastVertex(other)));
  return std::min(first.Magnitude(), second.Magnitude()) > gp::Resolution() && !first.IsOpposite(second, tangent_angle);
}

}  // namespace subfield::cad
