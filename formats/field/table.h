#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfield {

/// What a reader knows of its table, which settles what a comma can mean.
struct TableShape {
  /// Each way in which a row can be laid out, by the names that a header may give its columns.
  std::vector<std::vector<std::string_view>> layouts = {};
  /// Whether any column takes fractions.
  bool has_fractions = false;
  /// The fewest numbers in a row.
  std::size_t least_width = 1;
  /// The last of each layout, if a row may lack it.
  std::string_view optional_column = {};
  /// Whether the order of the rows is what tells their elements.
  bool has_row_per_element = false;
};

/// A table of numbers as a spreadsheet or a person saved it, made into what a `Scanner` reads: numbers with decimal
/// points and spaces between them, each on the line where it was.
///
/// Cells may be quoted, and parted by commas, semicolons, tabs or spaces. Titles, a header, empty rows and the
/// columns that are not ours are left out. Throws InputError, with the line, for what can be read in two ways.
/// Where one way is far likelier, it takes that, and adds a line to `notes`.
std::string plain_table(const std::string& name, std::string bytes, const TableShape& shape,
                        std::vector<std::string>& notes);

}  // namespace subfield
