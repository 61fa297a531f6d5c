#include <fmt/format.h>

#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/solver/solver.h"
#include "subfield/formats/solver/spelling.h"

namespace subfield {
namespace {

/// A line has eight fields of eight columns after the card's name. A set has no name but in its comment.
void write_nastran_set(OutputFile& file, int number, const char* type, const std::string& name,
                       std::span<const int> members) {
  constexpr int first_field = 2;
  file.write(fmt::format("$ {}\nSET3    {:>8}{:>8}", name, number, type));
  write_rows(file, static_cast<int>(members.size()), [&](int i, RowBuffer& row) {
    row << ((first_field + i) % 8 == 0 ? "\n+       " : "") << fmt::format("{:>8}", members[i] + 1);
  });
  file.write("\n");
}

}  // namespace

void write_nastran(MeshOutput& output) {
  constexpr std::size_t large_field = 16;
  constexpr std::size_t most_numbers = 99'999'999;
  Deck deck(output);
  if (std::max(deck.nodes.size(), deck.elements.size()) > most_numbers)
    throw InputError(fmt::format(".bdf holds up to {} nodes, and as many elements", most_numbers));
  respell_names(deck, {.longest = 70, .is_identifier = true}, output.notes);
  std::vector<int> properties(deck.elements.size());
  for (int g = 0; g < std::ssize(deck.groups); ++g) {
    for (const int e : deck.groups[g].elements) properties[e] = g + 1;
  }

  OutputFile& file = output.file;
  file.write(fmt::format(
      "$ A shell mesh by subfield{}\n$ The property of an element has the number of its group's set.\nBEGIN BULK\n",
      deck.is_in_millimetres ? ", in millimetres" : ""));
  write_rows(file, static_cast<int>(deck.nodes.size()), [&](int v, RowBuffer& row) {
    const auto field = [&](int axis) { return real_in(large_field, deck.nodes[v][axis]); };
    row << fmt::format("GRID*   {:>16}{:16}{:>16}{:>16}\n*       {:>16}\n", v + 1, "", field(0), field(1), field(2));
  });
  write_rows(file, static_cast<int>(deck.elements.size()), [&](int e, RowBuffer& row) {
    const int corners = node_count(deck.elements[e]);
    row << fmt::format("{:8}{:>8}{:>8}", corners == 4 ? "CQUAD4" : "CTRIA3", e + 1, properties[e]);
    for (int c = 0; c < corners; ++c) row << fmt::format("{:>8}", deck.elements[e][c] + 1);
    row << '\n';
  });
  int number = 0;
  for (const std::vector<ElementSet>* sets : {&deck.groups, &deck.objects}) {
    for (const ElementSet& set : *sets) write_nastran_set(file, ++number, "ELEM", set.name, set.elements);
  }
  for (const BoundarySet& loop : deck.boundaries) {
    write_nastran_set(file, ++number, "GRID", loop.name, Deck::nodes_of(loop));
    for (const BoundarySet& side : loop.sides)
      write_nastran_set(file, ++number, "GRID", side.name, Deck::nodes_of(side));
  }
  file.write("ENDDATA\n");
}

}  // namespace subfield
