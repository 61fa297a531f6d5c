#pragma once

#include <TopTools_ListOfShape.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>

/// Where a model is not smooth. A file says so only by its surfaces and curves.
namespace subfield::cad {

/// Whether two of the faces on an edge are not tangent along it.
bool is_crease(const TopoDS_Edge& edge, const TopTools_ListOfShape& faces);

/// Whether a line has a kink where it goes on from one edge to the other.
bool is_kink(const TopoDS_Vertex& vertex, const TopoDS_Edge& one, const TopoDS_Edge& other);

}  // namespace subfield::cad
