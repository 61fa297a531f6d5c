#pragma once

#include <string>
#include <vector>

#include <TopoDS_Face.hxx>

#include "subfield/formats/cad/messages.h"

namespace subfield::cad {

/// A face in its place.
struct NamedFace {
  TopoDS_Face face;
  Patch patch;
};

/// Faces that share their vertices where they meet: a solid, or all sheets together.
using Body = std::vector<NamedFace>;

Model model_of(const std::vector<Body>& bodies);
std::vector<Body> bodies_of(const Model& model);

TopoDS_Shape compound_of(const Body& body);
/// That of the box around their edges.
double diagonal_of(const TopoDS_Shape& shape);

/// The distinct parts of this type, in their order.
std::vector<TopoDS_Shape> parts_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum type);

}  // namespace subfield::cad
