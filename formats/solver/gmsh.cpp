#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/solver/solver.h"
#include "subfield/formats/solver/spelling.h"

namespace subfield {
namespace {

/// A curve or a surface: elements of one type, which are all in the same physical groups.
struct GmshEntity {
  std::vector<int> physicals;
  int corners = 0;
  /// Each with its tag first, and then its nodes.
  std::vector<std::array<int, 5>> elements = {};
};

class GmshWriter {
 public:
  explicit GmshWriter(const Deck& deck) : deck_(deck), tag_count_(static_cast<int>(deck.elements.size())) {
    add_surfaces();
    for (const BoundarySet& loop : deck.boundaries) {
      const int physical = add_name(1, loop.name);
      if (loop.sides.empty()) add_curve(loop, {physical});
      for (const BoundarySet& side : loop.sides) add_curve(side, {physical, add_name(1, side.name)});
    }
  }

  void write(OutputFile& file) const {
    file.write(fmt::format("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n{}\n$EndPhysicalNames\n",
                           names_.size(), fmt::join(names_, "\n")));
    file.write(fmt::format("$Entities\n0 {} {} 0\n", curves_.size(), surfaces_.size()));
    write_entities(file, curves_);
    write_entities(file, surfaces_);
    const int count = static_cast<int>(deck_.nodes.size());
    file.write(fmt::format("$EndEntities\n$Nodes\n1 {0} 1 {0}\n2 1 0 {0}\n", count));
    write_rows(file, count, [](int v, RowBuffer& row) { row << v + 1 << '\n'; });
    write_rows(file, count, [&](int v, RowBuffer& row) { row << deck_.nodes[v] << '\n'; });
    file.write(fmt::format("$EndNodes\n$Elements\n{0} {1} 1 {1}\n", curves_.size() + surfaces_.size(), tag_count_));
    write_elements(file, 2, surfaces_);
    write_elements(file, 1, curves_);
    file.write("$EndElements\n");
  }

 private:
  /// Returns the tag of the physical group.
  int add_name(int dimension, const std::string& name) {
    names_.push_back(fmt::format("{} {} \"{}\"", dimension, names_.size() + 1, name));
    return static_cast<int>(names_.size());
  }

  void add_surfaces() {
    std::vector<std::array<int, 3>> kinds(deck_.elements.size(), {0, 0, 0});  // Its group, its object and its corners.
    for (int column = 0; const std::vector<ElementSet>* sets : {&deck_.groups, &deck_.objects}) {
      for (const ElementSet& set : *sets) {
        const int physical = add_name(2, set.name);
        for (const int e : set.elements) kinds[e][column] = physical;
      }
      ++column;
    }
    std::map<std::array<int, 3>, GmshEntity> by_kind;
    for (int e = 0; e < std::ssize(kinds); ++e) {
      const auto& [a, b, c, d] = deck_.elements[e];
      kinds[e][2] = node_count(deck_.elements[e]);
      by_kind[kinds[e]].elements.push_back({e, a, b, c, d});
    }
    for (auto& [kind, entity] : by_kind)
      surfaces_.push_back(
          {{kind.begin(), kind.begin() + (deck_.objects.empty() ? 1 : 2)}, kind[2], std::move(entity.elements)});
  }

  void add_curve(const BoundarySet& set, std::vector<int> physicals) {
    GmshEntity& curve = curves_.emplace_back(GmshEntity{std::move(physicals), 2});
    for (const auto& [a, b] : set.edges) curve.elements.push_back({tag_count_++, a, b});
  }

  /// Each with its box, and with no entity that bounds it.
  void write_entities(OutputFile& file, std::span<const GmshEntity> entities) const {
    write_rows(file, static_cast<int>(entities.size()), [&](int i, RowBuffer& row) {
      const auto& [physicals, corners, elements] = entities[i];
      Eigen::AlignedBox3d box;
      for (const std::array<int, 5>& element : elements) {
        for (int c = 1; c <= corners; ++c) box.extend(deck_.nodes[element[c]]);
      }
      row << i + 1 << ' ' << box.min() << ' ' << box.max()
          << fmt::format(" {} {} 0\n", physicals.size(), fmt::join(physicals, " "));
    });
  }

  /// A line has the type 1, a triangle 2 and a quad 3.
  static void write_elements(OutputFile& file, int dimension, std::span<const GmshEntity> entities) {
    for (int tag = 0; const GmshEntity& entity : entities) {
      file.write(fmt::format("{} {} {} {}\n", dimension, ++tag, entity.corners - 1, entity.elements.size()));
      write_rows(file, static_cast<int>(entity.elements.size()), [&](int i, RowBuffer& row) {
        for (int c = 0; c <= entity.corners; ++c) row << entity.elements[i][c] + 1 << (c < entity.corners ? ' ' : '\n');
      });
    }
  }

  const Deck& deck_;
  int tag_count_;
  std::vector<std::string> names_;
  std::vector<GmshEntity> curves_;
  std::vector<GmshEntity> surfaces_;
};

}  // namespace

void write_gmsh(MeshOutput& output) {
  Deck deck(output);
  respell_names(deck, {.longest = 127}, output.notes);
  GmshWriter(deck).write(output.file);
}

}  // namespace subfield
