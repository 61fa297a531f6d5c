#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// The first step of `plain_table`: finding the cells.
namespace subfield {

struct TableRow {
  std::int64_t line = 0;
  /// Without quotes and blanks. The last is not empty.
  std::vector<std::string> cells;
  /// Whether its first cell was in quotes and no other, as R writes the name of a row.
  bool has_only_first_quoted = false;
};

struct TableRows {
  /// A comma, a semicolon or a tab; or a space, for any run of blanks.
  char separator = ' ';
  /// The last row of words before the numbers, if there is one.
  TableRow header;
  /// From the first row of numbers on.
  std::vector<TableRow> rows;
};

/// `text` is decoded. Throws InputError if it has only words.
TableRows split_table(const std::string& name, std::string_view text);

/// Whether a word stands where a number should: it is one, with any commas, or it marks one that is missing.
bool looks_numeric(std::string word);

std::size_t leading_empty_cells(const TableRow& row);
void drop_empty_end(TableRow& row);

}  // namespace subfield
