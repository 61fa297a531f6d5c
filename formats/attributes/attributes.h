#pragma once

#include <map>
#include <optional>
#include <set>

#include "subfield/formats/number_type.h"

/// What a mesh file holds besides the surface, and its place in a record.
namespace subfield {

enum class Domain { vertex, face, corner };
inline constexpr std::array all_domains{Domain::vertex, Domain::face, Domain::corner};

std::string name_of(Domain domain);

/// glTF's colours are linear in light. The readers of all other formats take theirs for sRGB.
enum class ColorSpace { srgb, linear };

/// The bytes of image files, by name.
using Textures = std::map<std::string, SharedArray<char>>;

inline std::string_view text_of(const SharedArray<char>& bytes) { return {bytes.data(), bytes.size()}; }
/// It takes the text's memory.
SharedArray<char> shared_bytes(std::string text);

/// These names have a meaning: `color` (3 or 4 wide), `normal` (3), `tangent` (4), `uv` (2 or 3) and, on faces,
/// `material`, `group` and `object`, which number the `labels`, with -1 for none. All others are the file's own.
struct MeshAttributes {
  using Key = std::pair<Domain, std::string>;

  bool empty() const { return tables.empty() && library.empty(); }

  /// Under another name if that one is taken.
  void add(Domain domain, std::string name, Dataset table);
  /// Null unless it is there with a width in this range.
  const Dataset* find(Domain domain, const std::string& name, std::size_t least = 1, std::size_t most = 1) const;
  /// A writer takes what it writes. What is left is what its format loses.
  std::optional<Dataset> take(Domain domain, const std::string& name, std::size_t least = 1, std::size_t most = 1);

  /// Each part in a few words, for a message: "the UVs", "the vertex property \"quality\"".
  std::vector<std::string> describe() const;

  /// A row per vertex, face or corner.
  std::map<Key, Dataset> tables;
  /// For a table that a PLY file had under other names: those, with spaces between.
  std::map<Key, std::string> ply_names;
  /// Whether the PLY file named its integers by their size, as uint8 for uchar. meshio reads only those names right.
  bool ply_sized_types = false;
  ColorSpace color_space = ColorSpace::srgb;
  std::map<std::string, std::vector<std::string>> labels;
  /// The materials, in the syntax of an MTL file.
  std::string library;
  /// Those that the library names.
  Textures textures;
  /// Those of them that were baked for the mesh. Each starts with `baked_prefix`.
  std::set<std::string> baked_textures = {};
  /// Whether one of those has the colours in it, so that a renderer must not multiply by them too.
  bool colors_are_baked = false;
  /// Whether the lengths are known to be, as those of STEP and 3MF are.
  bool is_in_millimetres = false;
};

/// Beside an output, its name takes the place of this word.
inline constexpr std::string_view baked_prefix = "baked_";

/// By `Domain`.
using ElementCounts = std::array<std::size_t, all_domains.size()>;

void put_bytes(Record& record, const std::string& path, const SharedArray<char>& bytes, std::string description);
SharedArray<char> get_bytes(const Record& record, const std::string& path);

void put_attributes(Record& record, const MeshAttributes& attributes);
/// Throws InputError if they do not fit the record's mesh.
MeshAttributes get_attributes(const Record& record);
/// The same for a mesh with so many elements.
MeshAttributes get_attributes(const Record& record, const ElementCounts& counts);

/// Shares `/attributes`, `/materials`, `/polygons`, `/asset` and `/cad` with a record on the same mesh.
void copy_attributes(const Record& from, Record& to);
/// What it has of those, in words.
std::vector<std::string> describe_attributes(const Record& record);

}  // namespace subfield
