#include <fmt/format.h>

#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/solver/solver.h"
#include "subfield/formats/solver/spelling.h"

namespace subfield {
namespace {

void write_abaqus_set(OutputFile& file, const char* keyword, const std::string& name, std::span<const int> members) {
  constexpr int per_line = 8;  // The limit is 16.
  file.write(fmt::format("*{0}, {0}={1}\n", keyword, name));
  const int count = static_cast<int>(members.size());
  write_rows(file, count, [&](int i, RowBuffer& row) {
    row << members[i] + 1 << (i % per_line == per_line - 1 || i + 1 == count ? "\n" : ", ");
  });
}

}  // namespace

void write_abaqus(MeshOutput& output) {
  constexpr std::size_t field = 20;  // CalculiX reads no more of a number, and says nothing.
  Deck deck(output);
  respell_names(deck, {.longest = 80, .is_identifier = true, .reserved = {"Nall", "Eall"}}, output.notes);
  OutputFile& file = output.file;
  file.write(fmt::format("** A shell mesh by subfield{}\n*NODE, NSET=Nall\n",
                         deck.is_in_millimetres ? ", in millimetres" : ""));
  write_rows(file, static_cast<int>(deck.nodes.size()), [&](int v, RowBuffer& row) {
    row << v + 1;
    for (const double coordinate : deck.nodes[v]) row << ", " << real_in(field, coordinate);
    row << '\n';
  });
  for (const int corners : {4, 3}) {
    const std::vector<int> own = parallel_filter(static_cast<int>(deck.elements.size()),
                                                 [&](int e) { return node_count(deck.elements[e]) == corners; });
    if (!own.empty()) file.write(fmt::format("*ELEMENT, TYPE=S{}, ELSET=Eall\n", corners));
    write_rows(file, static_cast<int>(own.size()), [&](int i, RowBuffer& row) {
      row << own[i] + 1;
      for (int c = 0; c < corners; ++c) row << ", " << deck.elements[own[i]][c] + 1;
      row << '\n';
    });
  }
  for (const ElementSet& group : deck.groups) {
    write_abaqus_set(file, "ELSET", group.name, group.elements);
    write_abaqus_set(file, "NSET", group.name, deck.nodes_of(group));
  }
  for (const ElementSet& object : deck.objects) write_abaqus_set(file, "ELSET", object.name, object.elements);
  for (const BoundarySet& loop : deck.boundaries) {
    write_abaqus_set(file, "NSET", loop.name, Deck::nodes_of(loop));
    for (const BoundarySet& side : loop.sides) write_abaqus_set(file, "NSET", side.name, Deck::nodes_of(side));
  }
}

}  // namespace subfield
