#pragma once

#include <set>

#include "subfield/formats/attributes/asset.h"
#include "subfield/formats/attributes/companions.h"
#include "subfield/formats/attributes/exact_model.h"
#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/geometry/repair/repair.h"

/// What the reader and the writer of each mesh format give and take.
namespace subfield {

/// A list in which each item stands once.
class Mentions {
 public:
  void add(const std::string& item) {
    if (seen_.insert(item).second) items_.push_back(item);
  }
  const std::vector<std::string>& items() const { return items_; }

 private:
  std::set<std::string> seen_;
  std::vector<std::string> items_;
};

/// Its indices are in range, and the vertices that its polygons use are finite.
struct ParsedMesh {
  PolygonSoup soup = {};
  /// With a row for each vertex, polygon and corner of the soup.
  MeshAttributes attributes = {};
  SoupTraits traits = {};
  /// In the soup's numbers.
  Features features = {};
  /// The whole file, if it is glTF.
  std::optional<Asset> asset = {};
  /// For the soup's polygons, if it is STEP.
  std::optional<ExactModel> exact = {};
  /// What the file has that is not kept: "the lines (l)".
  Mentions unread = {};
  /// Whole lines for the user: on what was chosen, and on what was missed.
  std::vector<std::string> notes = {};
  std::vector<std::string> warnings = {};
};

/// Appends the triangles of a strip, all facing as its first. Those that repeat a vertex only link its parts.
void add_strip(PolygonSoup& soup, std::span<const int> strip);

/// The note for bytes that follow a whole binary file.
std::string describe_trailing_bytes(std::size_t count);

/// A writer takes from the mesh's attributes what its format holds.
struct MeshOutput {
  PolygonMesh mesh;
  OutputFile& file;
  Companions companions;
  /// Whether creases become elements beside the faces, for which some readers refuse the file.
  bool with_crease_lines = false;
  /// For a deck: per vertex, the lowest that is the same node. Empty if each is its own.
  std::vector<int> nodes = {};
  /// What it took and could hold only in part: "the third coordinate of the UVs".
  Mentions lost = {};
  /// What it lost only to the precision of the format's numbers.
  Mentions rounded = {};
  /// Whole lines for the user, on what it chose.
  std::vector<std::string> notes = {};
};

}  // namespace subfield
