#pragma once

#include "subfield/formats/field/field_file.h"
#include "subfield/formats/record.h"

namespace subfield {

/// `read_constraints` for a mesh that stands for `input`, such as its cage. A position goes to the nearest point of the
/// input first, and from there to a face that looks the same way, so that it stays on its side of a thin wall.
/// What the user should know is added to `notes`.
std::vector<Constraint> read_constraints(const std::filesystem::path& path, const TriangleMesh& mesh,
                                         const SourceMap& source, const TriangleMesh& input,
                                         std::vector<std::string>& notes);

/// The same for rows that are in memory, and whose faces are those of `mesh` itself. An infinite weight is a hard
/// constraint. Messages give `name`, and count the rows from 1.
std::vector<Constraint> constraints_of_table(const Dataset& table, const std::string& name, const TriangleMesh& mesh,
                                             const TriangleMesh& input, std::vector<std::string>& notes);

/// The hard rows of a file or of such a table, for the imported `mesh`. One with a face applies at the middle of that.
std::vector<DrawnDirection> drawn_directions(const std::filesystem::path& path, const TriangleMesh& mesh,
                                             const SourceMap& source);
std::vector<DrawnDirection> drawn_directions(const Dataset& table, const std::string& name, const TriangleMesh& mesh);

}  // namespace subfield
