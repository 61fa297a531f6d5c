#pragma once

#include "subfield/formats/attributes/attributes.h"
#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// A glTF file as a whole, beside the one surface that an import makes of its scene. It goes wherever that surface's
/// attributes go, and glTF is written from it.
struct Asset {
  /// Its JSON. Buffer 0 is `buffer`, and every other is the texture that its `uri` names.
  SharedArray<char> document;
  SharedArray<char> buffer;
  /// What it has that the surface and its attributes lack, in words: "the animations".
  std::vector<std::string> beyond_surface = {};
};

/// The part of that for faces which the repair dropped, and the test for it.
inline std::string look_of_backs(int faces) {
  return "the look of " + std::to_string(faces) + " faces that lie on others";
}
inline bool is_look_of_backs(const std::string& part) { return part.starts_with("the look of "); }

/// Once the record has its mesh, with `/source` and the attributes.
void put_asset(Record& record, const Asset& asset);

/// Nothing if the record has none, or if its mesh or attributes are no longer those that were made of it.
std::optional<Asset> get_asset(const Record& record);

/// From the mesh to the vertices and triangles of the asset's scene.
SourceMap get_asset_source(const Record& record, const Topology& mesh);

/// Its `beyond_surface`, if the record has one.
std::vector<std::string> describe_asset(const Record& record);

/// The same three for the asset that has the record's quads as its meshes.
void put_quad_asset(Record& record, const Asset& asset);
std::optional<Asset> get_quad_asset(const Record& record);
std::vector<std::string> describe_quad_asset(const Record& record);

}  // namespace subfield
