#include "subfield/formats/cad/step/triangulation.h"

#include <algorithm>
#include <map>
#include <numbers>

#include <BRepMesh_Context.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <ShapeBuild_ReShape.hxx>
#include <ShapeFix_Wireframe.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>

namespace subfield::cad {
namespace {

/// In the place of the step that splits the seam of a cone. With that, many a whole cone gets no triangles.
class NoPreparation : public IMeshTools_ModelAlgo {
  bool performInternal(const Handle(IMeshData_Model) & /*model*/, const IMeshTools_Parameters& /*parameters*/,
                       const Message_ProgressRange& /*progress*/) override {
    return true;
  }
};

/// An edge that has finer points already keeps them.
void run_mesher(const Body& faces, double deflection) {
  BRepMesh_IncrementalMesh mesher;
  mesher.SetShape(compound_of(faces));
  IMeshTools_Parameters& parameters = mesher.ChangeParameters();
  parameters.Deflection = deflection;
  parameters.MinSize = deflection / 100;
  parameters.Angle = std::numbers::pi / 12;  // A circle gets 48 edges, and so a disc keeps 99.7% of its area.
  parameters.AngleInterior = 2 * parameters.Angle;
  parameters.InParallel = true;
  const Handle(BRepMesh_Context) context = new BRepMesh_Context;
  context->SetPreProcessor(new NoPreparation);
  mesher.Perform(context);
}

/// Whether the rim of its triangles is its edges, and nothing else.
bool is_filled(const NamedFace& named) {
  TopLoc_Location place;
  const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(named.face, place);
  if (mesh.IsNull()) return false;
  std::map<std::pair<int, int>, int> uses;
  for (int t = 1; t <= mesh->NbTriangles(); ++t) {
    for (int c = 1; c <= 3; ++c) ++uses[std::minmax({mesh->Triangle(t)(c), mesh->Triangle(t)(c % 3 + 1)})];
  }
  for (TopExp_Explorer edges(named.face, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    const Handle(Poly_PolygonOnTriangulation) line = BRep_Tool::PolygonOnTriangulation(edge, mesh, place);
    if (line.IsNull()) return false;
    for (int i = 1; i < line->NbNodes() && edge.Orientation() != TopAbs_INTERNAL; ++i)
      ++uses[std::minmax({line->Node(i), line->Node(i + 1)})];
  }
  return std::ranges::all_of(uses, [](const auto& use) { return use.second % 2 == 0; });
}

}  // namespace

/// Where two edges of a face run close together, their chords may cross. Finer ones seldom do.
Body triangulate(const Body& body, double deflection) {
  constexpr int most_refinements = 3;
  constexpr double refinement = 8;
  Body hard;
  for (int round = 0;; ++round) {
    if (!hard.empty()) run_mesher(hard, deflection / std::pow(refinement, round));
    run_mesher(body, deflection);
    Body unfilled;
    std::ranges::remove_copy_if(body, std::back_inserter(unfilled), is_filled);
    if (unfilled.empty() || round == most_refinements) return unfilled;
    hard.insert(hard.end(), unfilled.begin(), unfilled.end());
    BRepTools::Clean(compound_of(body));
  }
}

Body without_short_edges(Body body, double length) {
  const Handle(ShapeBuild_ReShape) changes = new ShapeBuild_ReShape;
  ShapeFix_Wireframe fixer(compound_of(body));
  fixer.SetContext(changes);
  fixer.SetPrecision(length);
  fixer.ModeDropSmallEdges() = true;
  fixer.FixSmallEdges();
  for (NamedFace& named : body) {
    const TopoDS_Shape changed = changes->Apply(named.face);
    if (!changed.IsNull() && changed.ShapeType() == TopAbs_FACE) named.face = TopoDS::Face(changed);
  }
  BRepTools::Clean(compound_of(body));
  return body;
}

}  // namespace subfield::cad
