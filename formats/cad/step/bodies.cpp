#include "subfield/formats/cad/step/bodies.h"

#include <sstream>
#include <stdexcept>

#include <BRepBndLib.hxx>
#include <BRep_Builder.hxx>
#include <BinTools.hxx>
#include <Bnd_Box.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>

namespace subfield::cad {

TopoDS_Shape compound_of(const Body& body) {
  TopoDS_Compound compound;
  BRep_Builder().MakeCompound(compound);
  for (const NamedFace& named : body) BRep_Builder().Add(compound, named.face);
  return compound;
}

Model model_of(const std::vector<Body>& bodies) {
  Model model;
  TopoDS_Compound all;
  BRep_Builder().MakeCompound(all);
  for (const Body& body : bodies) {
    BRep_Builder().Add(all, compound_of(body));
    for (const NamedFace& named : body) model.patches.push_back(named.patch);
  }
  std::ostringstream stream;
  BinTools::Write(all, stream, /*theWithTriangles=*/false, /*theWithNormals=*/false, BinTools_FormatVersion_VERSION_3);
  const std::string bytes = stream.str();
  model.bodies.assign(bytes.begin(), bytes.end());
  return model;
}

std::vector<Body> bodies_of(const Model& model) {
  std::istringstream stream(std::string(model.bodies.begin(), model.bodies.end()));
  TopoDS_Shape all;
  BinTools::Read(all, stream);
  std::vector<Body> bodies;
  std::size_t count = 0;
  for (TopoDS_Iterator body(all); body.More(); body.Next()) {
    bodies.emplace_back();
    for (TopoDS_Iterator face(body.Value()); face.More(); face.Next())
      bodies.back().push_back({TopoDS::Face(face.Value()), model.patches.at(count++)});
  }
  return bodies;
}

double diagonal_of(const TopoDS_Shape& shape) {
  Bnd_Box box;
  BRepBndLib::Add(shape, box, /*useTriangulation=*/false);
  if (box.IsVoid() || box.IsOpen()) throw std::runtime_error("it has a face without bounds");
  return std::sqrt(box.SquareExtent());
}

std::vector<TopoDS_Shape> parts_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
  TopTools_IndexedMapOfShape parts;
  TopExp::MapShapes(shape, type, parts);
  return {parts.cbegin(), parts.cend()};
}

}  // namespace subfield::cad
