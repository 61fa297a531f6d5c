#include "subfield/formats/field/table.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "subfield/formats/field/table_columns.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

bool is_integer(std::string_view text) { return is_digits(text.substr(text.starts_with('-') ? 1 : 0)); }

/// Such as 1,250, which is a thousand times more in English than in German.
bool may_be_thousands(std::string_view cell) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const std::size_t comma = cell.find(',');
  return comma <= 3 && cell.size() == comma + 4 && !cell.starts_with('0') && is_digits(cell.substr(0, comma));
}

/// The most commas among these cells that can be decimal ones. A spreadsheet ends no fraction in 0.
std::size_t possible_decimal_commas(const std::vector<std::string>& cells) {
  std::size_t count = 0;
  for (std::size_t i = 1; i < cells.size(); ++i) {
    if (!is_integer(cells[i - 1]) || !is_digits(cells[i]) || cells[i].ends_with('0')) continue;
    ++count;
    ++i;
  }
  return count;
}

class TableReader {
 public:
  TableReader(const std::string& name, std::string_view text, const TableShape& shape, std::vector<std::string>& notes)
      : name_(name), shape_(shape), notes_(notes), table_(split_table(name, text)) {}

  std::string plain_text() {
    choose_columns(table_, name_, shape_, notes_);
    if (table_.separator == ',') refuse_split_decimals();
    convert_decimal_commas();
    std::string text;
    std::int64_t line = 1;
    for (const TableRow& row : table_.rows) {
      text.append(row.line - std::exchange(line, row.line), '\n');
      for (std::size_t c = 0; c < row.cells.size(); ++c) text += checked_cell(row, c) + ' ';
    }
    return text + '\n';
  }

 private:
  [[noreturn]] void fail(const TableRow& row, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, row.line, cause));
  }

  bool any_cell_has(char mark) const {
    return std::ranges::any_of(table_.rows, [&](const TableRow& row) {
      return std::ranges::any_of(row.cells,
                                 [&](const std::string& cell) { return cell.find(mark) != std::string::npos; });
    });
  }

  /// Commas part the cells. Yet if no number has a point, some of them may be decimal commas: 3,1,5,0,25,0,5.
  void refuse_split_decimals() {
    if (!shape_.has_fractions || any_cell_has('.') || any_cell_has(',')) return;
    bool is_told = false;
    for (const TableRow& row : table_.rows) {
      if (row.cells.size() <= shape_.least_width || row.cells.size() == table_.header.cells.size()) continue;
      const std::size_t surplus = row.cells.size() - shape_.least_width;
      const bool has_leading_zero = std::ranges::any_of(row.cells, [](const std::string& cell) {
        return cell.size() > 1 && cell.starts_with('0') && is_digits(cell);
      });
      const std::size_t possible = possible_decimal_commas(row.cells);
      const bool exceeds_header =
          table_.header.cells.size() >= shape_.least_width && row.cells.size() > table_.header.cells.size();
      if (has_leading_zero || exceeds_header || shape_.least_width == 1 || (surplus > 1 && possible >= surplus)) {
        fail(row,
             "it is ambiguous whether a comma here is a decimal comma or parts two numbers; use decimal points, or "
             "semicolons between the columns");
      }
      if (possible < surplus || std::exchange(is_told, true)) continue;
      notes_.push_back(fmt::format(
          "{}:{}: a comma here could be a decimal comma, but all are read as parting the columns", name_, row.line));
    }
  }

  /// A comma within a cell is a decimal one, unless the table has points too, or it could always part thousands.
  void convert_decimal_commas() {
    const bool has_points = any_cell_has('.');
    const TableRow* first_row = nullptr;
    std::string first_cell;
    bool is_certain =
        table_.separator == ';' && shape_.has_fractions;  // Semicolons are used because the comma is taken.
    for (TableRow& row : table_.rows) {
      for (std::string& cell : row.cells) {
        if (cell.find(',') == std::string::npos) continue;
        if (first_row == nullptr) std::tie(first_row, first_cell) = std::pair(&row, cell);
        is_certain = is_certain || !may_be_thousands(cell);
        if (std::count(cell.begin(), cell.end(), ',') == 1) cell[cell.find(',')] = '.';
      }
    }
    if (first_row == nullptr || (is_certain && !has_points)) return;
    fail(*first_row,
         fmt::format(
             "it is ambiguous whether \"{}\" has a decimal comma{}; use decimal points, and nothing between thousands",
             printable(first_cell.substr(0, 40)),
             has_points ? ", as the table has decimal points too" : " or one that parts thousands"));
  }

  /// It must stay one word.
  const std::string& checked_cell(const TableRow& row, std::size_t c) const {
    const std::string& cell = row.cells[c];
    if (cell.empty()) fail(row, fmt::format("expected a number, but cell {} is empty", c + 1));
    if (cell.find_first_of(" \t#\\\r\n\f\v\x1A") != std::string::npos)
      fail(row, fmt::format("expected a number, but found \"{}\"", printable(cell.substr(0, 40))));
    return cell;
  }

  const std::string& name_;
  const TableShape& shape_;
  std::vector<std::string>& notes_;
  TableRows table_;
};

/// Most tables are written by programs, and may be long.
bool is_plain(std::string_view text) {
  return text.find_first_not_of("0123456789.+-eE \r\n") == std::string_view::npos;
}

}  // namespace

std::string plain_table(const std::string& name, std::string bytes, const TableShape& shape,
                        std::vector<std::string>& notes) {
  std::string text = decode_text(name, std::move(bytes));
  return is_plain(text) ? text : TableReader(name, text, shape, notes).plain_text();
}

}  // namespace subfield
