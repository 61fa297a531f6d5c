#include "subfield/formats/cad/step/sheets.h"

#include <algorithm>

#include <BOPAlgo_Builder.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS.hxx>

namespace subfield::cad {
namespace {

Body sewn(Body sheets, double gap) {
  BRepBuilderAPI_Sewing sewing(gap);
  for (const NamedFace& named : sheets) sewing.Add(named.face);
  sewing.Perform();
  std::erase_if(sheets,
                [&](const NamedFace& named) { return sewing.IsDegenerated(named.face); });  // Narrower than the gap.
  // Sewing would turn half of a skin over, to agree with a rib.
  for (NamedFace& named : sheets)
    named.face = TopoDS::Face(sewing.ModifiedSubShape(named.face).Oriented(named.face.Orientation()));
  return sheets;
}

/// Faces are split where one with a free edge meets them.
Body imprinted(const Body& sheets, double gap) {
  TopTools_IndexedDataMapOfShapeListOfShape faces_at;
  TopExp::MapShapesAndAncestors(compound_of(sheets), TopAbs_EDGE, TopAbs_FACE, faces_at);
  const auto is_free = [&](const TopoDS_Shape& edge) {
    return faces_at.FindFromKey(edge).Size() == 1 && !BRep_Tool::Degenerated(TopoDS::Edge(edge));
  };
  BOPAlgo_Builder builder;
  Body inner;
  for (const NamedFace& named : sheets) {
    if (std::ranges::any_of(parts_of(named.face, TopAbs_EDGE), is_free)) {
      builder.AddArgument(named.face);
    } else {
      inner.push_back(named);
    }
  }
  if (!inner.empty()) builder.AddArgument(compound_of(inner));
  if (builder.Arguments().Size() < 2) return sheets;
  builder.SetFuzzyValue(gap);
  builder.SetNonDestructive(true);
  builder.Perform();
  if (builder.HasErrors()) throw std::runtime_error("its sheets cannot be joined where they meet");

  Body parts;
  TopTools_MapOfShape seen;  // Sheets that overlap have a part in common.
  for (const auto& [face, patch] : sheets) {
    TopTools_ListOfShape images = builder.Modified(face);
    if (images.IsEmpty() && !builder.IsDeleted(face)) images.Append(face);
    for (const TopoDS_Shape& image : images) {
      if (seen.Add(image)) parts.push_back({TopoDS::Face(image), patch});
    }
  }
  return parts;
}

}  // namespace

Body joined_sheets(const Body& sheets) {
  constexpr double widest_gap = 1e-5;  // Of the diagonal.
  const double gap = widest_gap * diagonal_of(compound_of(sheets));
  return imprinted(sewn(sheets, gap), gap);
}

}  // namespace subfield::cad
