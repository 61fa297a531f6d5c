#pragma once

#include "subfield/formats/attributes/codec.h"

namespace subfield::gltf {

/// An attribute in the form that glTF requires of it.
struct VertexStream {
  /// Such as NORMAL or TEXCOORD_0.
  std::string semantic;
  CornerTable values;
  /// Whether integers stand for fractions.
  bool normalized = false;
  /// Per row of the values, whether the mesh has one. The others hold a stand-in.
  std::vector<bool> present = {};
};

/// Takes from the mesh's attributes all that glTF's vertices can carry.
std::vector<VertexStream> take_vertex_streams(PolygonMesh& mesh, Mentions& lost, Mentions& rounded);

/// In single precision. If that changes a number, it is told.
Dataset in_floats(const Dataset& table, Mentions& rounded);

}  // namespace subfield::gltf
