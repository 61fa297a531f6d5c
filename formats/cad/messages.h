#pragma once

#include <string>
#include <vector>

#include "subfield/formats/io/json.h"

/// STEP and 3MF are read by programs of their own, the *readers*. So no other run loads their libraries, and a damaged
/// file cannot crash or hang ours. This is what they are asked, and what they answer. Lengths are in millimetres.
namespace subfield::cad {

using Bytes = Json::binary_t;

/// Triangles that follow each other, and have their names and their look in common. Of STEP, it is a face.
struct Patch {
  std::string group = {};
  std::string object = {};
  std::string material = {};
  /// Linear red, green, blue and alpha; or empty.
  std::vector<double> colour = {};
  /// One of the `textures`, or -1.
  int texture = -1;

  bool operator==(const Patch&) const = default;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Patch, group, object, material, colour, texture)

/// The exact surfaces of a STEP file.
struct Model {
  /// In OpenCASCADE's binary format: a compound of bodies, each a compound of faces.
  Bytes bodies = {};
  /// One for each of those faces.
  std::vector<Patch> patches = {};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Model, bodies, patches)

struct Texture {
  std::string name;
  Bytes bytes;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Texture, name, bytes)

struct Tessellation {
  /// A 3MF file has only the patches.
  Model model;
  /// These have the numbers of all their elements in a row.
  std::vector<double> points;
  std::vector<int> triangles;
  std::vector<int> creases;
  std::vector<int> corners;
  /// Per triangle.
  std::vector<int> patch_numbers;
  /// Per corner of a triangle, or empty: four bytes of sRGB, and two coordinates.
  std::vector<int> colours;
  std::vector<double> uvs;
  std::vector<Texture> textures;
  /// The farthest that a triangle was to lie from its exact surface.
  double deflection = 0;
  /// That in which the file was written, such as "inch".
  std::string unit;
  /// As in `ParsedMesh`.
  std::vector<std::string> unread;
  std::vector<std::string> warnings;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Tessellation, model, points, triangles, creases, corners, patch_numbers, colours,
                                   uvs, textures, deflection, unit, unread, warnings)

/// "read" takes a file's `Bytes`, and "tessellate" this. Both give a `Tessellation`.
struct Refinement {
  Model model;
  double deflection = 0;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Refinement, model, deflection)

/// "project" takes this, and gives the next. A point that is farther than the `reach` from its surface stays.
struct Projection {
  Model model;
  double reach = 0;
  std::vector<double> points = {};
  /// Per point: its face, and whether it belongs on an edge of that.
  std::vector<int> faces = {};
  std::vector<bool> on_edge = {};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Projection, model, reach, points, faces, on_edge)

struct Projected {
  std::vector<double> points;
  /// Per face.
  std::vector<double> areas;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Projected, points, areas)

/// Of a tessellation. An assembly can repeat a part far more often than memory holds.
inline constexpr std::size_t max_triangles = 20'000'000;

}  // namespace subfield::cad
