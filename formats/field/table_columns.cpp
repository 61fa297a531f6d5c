#include "subfield/formats/field/table_columns.h"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

/// In lower case, and our word for a usual synonym.
std::string column_name(const std::string& cell) {
  static const std::map<std::string, std::string> synonyms{
      {"f", "face"},           {"faces", "face"},         {"face_id", "face"},   {"face_index", "face"},
      {"triangle", "face"},    {"w", "weight"},           {"weights", "weight"}, {"strength", "weight"},
      {"vertex_id", "vertex"}, {"vertex_index", "vertex"}};
  const std::string name = lower_case(cell);
  return synonyms.contains(name) ? synonyms.at(name) : name;
}

/// As people, pandas and R name a column that only tells the rows apart.
bool is_row_label(const std::string& name) {
  constexpr std::array labels{"", "id", "i", "idx", "index", "n", "no", "no.", "nr", "nr.", "row", "level_0", "...1"};
  return std::ranges::count(labels, name) > 0 || name.starts_with("unnamed:");
}

class ColumnChooser {
 public:
  ColumnChooser(TableRows& table, const std::string& name, const TableShape& shape, std::vector<std::string>& notes)
      : table_(table), rows_(table.rows), header_(table.header.cells), name_(name), shape_(shape), notes_(notes) {}

  void choose() {
    if (rows_.empty()) return;
    drop_empty_columns();
    drop_row_names();
    // Between blanks, a title cannot be told from a header but by its words.
    if (header_.empty() || (table_.separator == ' ' && header_.size() != widest() && !has_known_name())) return;
    drop_remarks();
    if (pick_by_name()) return;
    drop_row_labels();
    if (!pick_by_name()) refuse_misplaced_names();
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, table_.header.line, cause));
  }

  std::string name_of(std::size_t column) const { return column < header_.size() ? column_name(header_[column]) : ""; }

  std::size_t widest() const {
    return std::ranges::max(rows_, {}, [](const TableRow& row) { return row.cells.size(); }).cells.size();
  }

  bool is_known(const std::string& name) const {
    return std::ranges::any_of(shape_.layouts,
                               [&](const auto& layout) { return std::ranges::count(layout, name) > 0; });
  }

  bool has_known_name() const {
    return std::ranges::any_of(header_, [&](const std::string& cell) { return is_known(column_name(cell)); });
  }

  /// The header's size if no column has this name.
  std::size_t column_named(std::string_view name) const {
    return std::ranges::find(header_, name, column_name) - header_.begin();
  }
  bool has_column(std::string_view name) const { return column_named(name) < header_.size(); }

  bool counts_rows(std::size_t column) const {
    const auto counts_from = [&](std::size_t number) {
      return std::ranges::all_of(rows_, [&](const TableRow& row) {
        return column < row.cells.size() && row.cells[column] == std::to_string(number++);
      });
    };
    return counts_from(0) || counts_from(1);
  }

  static void erase_cell(TableRow& row, std::size_t column) {
    if (column < row.cells.size()) row.cells.erase(row.cells.begin() + static_cast<std::ptrdiff_t>(column));
    drop_empty_end(row);
  }

  void erase_column(std::size_t column) {
    erase_cell(table_.header, column);
    for (TableRow& row : rows_) erase_cell(row, column);
  }

  void drop_empty_columns() {
    std::size_t empty = SIZE_MAX;
    for (const TableRow& row : rows_) empty = std::min(empty, leading_empty_cells(row));
    const auto drop = [&](TableRow& row) {
      row.cells.erase(row.cells.begin(),
                      row.cells.begin() + static_cast<std::ptrdiff_t>(std::min(empty, row.cells.size())));
    };
    drop(table_.header);
    std::ranges::for_each(rows_, drop);
  }

  /// R, and pandas between blanks, give each row a first cell for which the header has none. But a header may also
  /// leave out a last column that is optional.
  void drop_row_names() {
    const auto is_one_longer = [&](const TableRow& row) { return row.cells.size() == header_.size() + 1; };
    if (header_.size() < shape_.least_width || !std::ranges::all_of(rows_, is_one_longer)) return;
    const bool are_quoted = std::ranges::all_of(rows_, &TableRow::has_only_first_quoted);
    if (!are_quoted && !has_known_name() && !(shape_.has_row_per_element && counts_rows(0) && rows_.size() > 1)) return;
    if (!are_quoted && !shape_.optional_column.empty() && !has_column(shape_.optional_column)) {
      const auto may_start_later = [&](const TableRow& row) {
        return name_of(0) != shape_.layouts[0][0] || row.cells[1].find_first_not_of("0123456789") == std::string::npos;
      };
      const auto is_numbered = [](const TableRow& row) {
        return row.cells[0].find_first_not_of("0123456789") == std::string::npos;
      };
      if (!std::ranges::all_of(rows_, may_start_later) || !std::ranges::all_of(rows_, is_numbered)) return;
      fail(
          fmt::format("it is ambiguous whether the rows start with a number of their own{1} or end in a {0}, as each "
                      "has one more cell than the header; name that column id or {0}",
                      shape_.optional_column, table_.separator == ',' ? ", have a decimal comma," : ""));
    }
    if (shape_.has_row_per_element && !counts_rows(0)) return;
    for (TableRow& row : rows_) erase_cell(row, 0);
  }

  /// A column with a name that is not ours, and without any number, is for people.
  void drop_remarks() {
    for (std::size_t c = header_.size(); c-- > 0 && header_.size() > shape_.least_width;) {
      const auto has_number = [&](const TableRow& row) { return c < row.cells.size() && looks_numeric(row.cells[c]); };
      if (!is_known(name_of(c)) && std::ranges::none_of(rows_, has_number)) erase_column(c);
    }
  }

  /// A label may as well be the number of the face or the vertex. So it goes only where the rest is enough without it,
  /// and where it counts the rows, or has no name, or another column is named for that number.
  void drop_row_labels() {
    const std::size_t needed =
        shape_.least_width + std::size_t{!shape_.optional_column.empty() && has_column(shape_.optional_column)};
    const bool has_element = !shape_.layouts.empty() && has_column(shape_.layouts[0][0]);
    while (header_.size() > needed && header_.size() >= widest()) {
      const std::string name = name_of(0);
      const bool is_unnamed = name.empty() || name.starts_with("unnamed:");
      const bool goes = shape_.has_row_per_element
                            ? counts_rows(0) && (is_row_label(name) || name == "vertex")
                            : is_row_label(name) && (is_unnamed || has_element || counts_rows(0));
      if (!goes && !shape_.has_row_per_element && is_row_label(name))
        fail(fmt::format(
            "it is ambiguous whether the column \"{}\" only numbers the rows; remove it, or give it another name",
            printable(header_[0])));
      if (!goes) return;
      erase_column(0);
    }
  }

  /// If the header names all that a layout needs, those columns are read, and no others.
  bool pick_by_name() {
    const auto is_complete = [&](const std::vector<std::string_view>& layout) {
      return std::ranges::all_of(
          layout, [&](std::string_view name) { return has_column(name) || name == shape_.optional_column; });
    };
    const auto layout = std::ranges::find_if(shape_.layouts, is_complete);
    if (layout == shape_.layouts.end()) return false;
    std::vector<std::size_t> picked;
    for (const std::string_view name : *layout) {
      if (std::ranges::count(header_, name, column_name) > 1)
        fail(fmt::format("it is ambiguous which column is {}, as several have that name", name));
      if (has_column(name)) picked.push_back(column_named(name));
    }
    tell_of_others(picked, picked.size() < layout->size());
    // Cells beyond the header stay, for the reader to take or to refuse.
    const std::size_t named = header_.size();
    const auto pick = [&](TableRow& row) {
      row.cells.resize(std::max(row.cells.size(), named));
      std::vector<std::string> cells;
      cells.reserve(row.cells.size());
      for (const std::size_t column : picked) cells.push_back(row.cells[column]);
      cells.insert(cells.end(), row.cells.begin() + static_cast<std::ptrdiff_t>(named), row.cells.end());
      row.cells = std::move(cells);
      drop_empty_end(row);
    };
    std::ranges::for_each(rows_, pick);
    pick(table_.header);
    return true;
  }

  void tell_of_others(const std::vector<std::size_t>& picked, bool lacks_optional) {
    std::vector<std::string> others;
    for (std::size_t c = 0; c < header_.size(); ++c) {
      if (std::ranges::count(picked, c) > 0 || is_row_label(name_of(c))) continue;
      if (lacks_optional && c == picked.back() + 1 && !is_known(name_of(c)))
        fail(fmt::format("it is ambiguous whether the column \"{0}\" is the {1}; name it {1}, or remove it",
                         printable(header_[c]), shape_.optional_column));
      others.push_back(printable(header_[c]));
    }
    if (!others.empty())
      notes_.push_back(
          fmt::format("{}:{}: columns that are not read: {}", name_, table_.header.line, short_list(others)));
  }

  /// As vx, vy, vz do.
  bool starts_vector(std::size_t column) const {
    return name_of(column).ends_with('x') && name_of(column + 1).ends_with('y') && name_of(column + 2).ends_with('z');
  }

  /// The columns will be read by their places, so their names must not say otherwise.
  void refuse_misplaced_names() const {
    const auto agrees = [&](const std::vector<std::string_view>& layout) {
      if (header_.size() > layout.size() || header_.size() + 1 < layout.size()) return false;
      for (std::size_t c = 0; c < header_.size(); ++c) {
        // A position may be just x, y and z, if the vector has other names.
        if (is_known(name_of(c)) && name_of(c) != layout[c] && "p" + name_of(c) != layout[c]) return false;
        if (starts_vector(c) && !layout[c].ends_with('x')) return false;
      }
      return true;
    };
    const bool names_tell = has_known_name() || (!shape_.layouts.empty() && starts_vector(0));
    if (header_.size() < widest() || !names_tell || std::ranges::any_of(shape_.layouts, agrees)) return;
    std::vector<std::string> layouts;
    layouts.reserve(shape_.layouts.size());
    for (const auto& layout : shape_.layouts) layouts.push_back(fmt::format("`{}`", fmt::join(layout, " ")));
    fail(fmt::format("it is ambiguous what the columns are; name them {}", fmt::join(layouts, " or ")));
  }

  TableRows& table_;
  std::vector<TableRow>& rows_;
  std::vector<std::string>& header_;
  const std::string& name_;
  const TableShape& shape_;
  std::vector<std::string>& notes_;
};

}  // namespace

void choose_columns(TableRows& table, const std::string& name, const TableShape& shape,
                    std::vector<std::string>& notes) {
  ColumnChooser(table, name, shape, notes).choose();
}

}  // namespace subfield
