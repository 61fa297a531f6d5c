#include "subfield/formats/field/table_rows.h"

#include <algorithm>
#include <array>
#include <span>

#include <fmt/format.h>

#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

struct TextLine {
  std::int64_t number = 0;
  std::string text;
};

/// A spreadsheet shows a formula that failed as #N/A or #DIV/0!.
bool is_error_value(std::string_view text) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"};
  return std::any_of(errors.begin(), errors.end(), [&](const char* error) { return text.starts_with(error); });
}

/// A quoted cell can also start a comment, as a spreadsheet saves a comment that it has opened.
std::string_view without_comment(std::string_view line) {
  if (line.starts_with("\"#") && !is_error_value(line.substr(1))) return {};
  bool in_quotes = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    in_quotes = in_quotes != (line[i] == '"');
    if (line[i] == '#' && !in_quotes && !is_error_value(line.substr(i))) return line.substr(0, i);
  }
  return line;
}

/// Without comments, and joined where they end in a backslash. What word processors put for a minus or a space is
/// made plain.
std::vector<TextLine> table_lines(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 3> typography{
      {{"\xE2\x88\x92", "-"}, {"\xC2\xA0", " "}, {byte_order_mark, ""}}};
  std::vector<TextLine> lines;
  bool continues = false;
  for (std::int64_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.size(), text.find_first_of("\r\n"));
    std::string_view rest = without_comment(text.substr(0, end));
    text.remove_prefix(std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
    if (!continues) lines.push_back({number, ""});
    continues = trimmed(rest).ends_with('\\');
    if (continues) rest = rest.substr(0, rest.rfind('\\'));
    while (!rest.empty()) {
      const auto* mark = std::find_if(typography.begin(), typography.end(),
                                      [&](const auto& pair) { return rest.starts_with(pair.first); });
      lines.back().text += mark == typography.end() ? rest.substr(0, 1) : mark->second;
      rest.remove_prefix(mark == typography.end() ? 1 : mark->first.size());
    }
    if (continues) lines.back().text += ' ';
  }
  return lines;
}

/// At any of the `separators` outside quotes.
std::vector<std::string> cells_of(std::string_view line, std::string_view separators) {
  std::vector<std::string> cells(1);
  bool in_quotes = false;
  for (const char c : line) {
    if (c == '"') {
      in_quotes = !in_quotes;
    } else if (!in_quotes && separators.find(c) != std::string_view::npos) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::vector<std::string> words_of(std::string_view line, std::string_view separators = " \t\f\v") {
  std::vector<std::string> words = cells_of(line, separators);
  std::erase(words, "");
  return words;
}

/// Whether a line is a title or a header. A row of numbers with a slip of the finger is neither, and must be refused.
bool is_heading(std::string_view line) {
  const std::vector<std::string> words = words_of(line, " \t,;");
  const auto numbers = std::count_if(words.begin(), words.end(), looks_numeric);
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0 || c >= 0x80; };
  const auto letters = [&](const std::string& word) { return std::count_if(word.begin(), word.end(), is_letter); };
  const auto has_digit = [](const std::string& word) { return word.find_first_of("0123456789") != std::string::npos; };
  if (looks_numeric(words[0])) return false;
  if (numbers == 0 && (is_letter(words[0][0]) || !has_digit(words[0]))) return true;
  return letters(words[0]) >= 3 && 2 * numbers <= std::ssize(words);
}

char separator_of(std::span<const TextLine> lines) {
  const auto any_line = [&](const auto& test) {
    return std::any_of(lines.begin(), lines.end(), [&](const TextLine& line) { return test(line.text); });
  };
  const auto parts_cells = [&](const char* separator) {
    return any_line([&](const std::string& line) { return cells_of(line + "x", separator).size() > 1; });
  };
  // With 3 1,5 0,25 or 3<tab>1,5 the commas are within the cells.
  const auto has_spaced_cell = [](const std::string& line) {
    return std::ranges::any_of(cells_of(line, ","), [](const std::string& cell) {
      const std::vector<std::string> words = words_of(cell);
      return words.size() > 1 && std::all_of(words.begin(), words.end(), looks_numeric);
    });
  };
  if (parts_cells(";")) return ';';
  if (parts_cells(",") && !any_line(has_spaced_cell)) return ',';
  // People align columns with several tabs, but a spreadsheet's rows all have equally many.
  const auto tabs = [](const std::string& line) { return std::count(line.begin(), line.end(), '\t'); };
  const auto is_irregular = [&](const std::string& line) {
    return !trimmed(line).empty() && (tabs(line) != tabs(lines[0].text) || line.find(' ') != std::string::npos);
  };
  const auto has_no_gap = [](const std::string& line) {
    return !trimmed(line).empty() && trimmed(line).find("\t\t") == std::string_view::npos;
  };
  return parts_cells("\t") && !any_line(is_irregular) && any_line(has_no_gap) ? '\t' : ' ';
}

}  // namespace

bool looks_numeric(std::string word) {
  std::erase(word, ',');
  return to_number(word).has_value() || is_error_value(word) || same_word(word, "n/a") || same_word(word, "na");
}

std::size_t leading_empty_cells(const TableRow& row) {
  return std::find_if(row.cells.begin(), row.cells.end(), [](const std::string& cell) { return !cell.empty(); }) -
         row.cells.begin();
}

void drop_empty_end(TableRow& row) {
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
}

TableRows split_table(const std::string& name, std::string_view text) {
  std::vector<TextLine> lines = table_lines(text);
  std::erase_if(lines, [](const TextLine& line) { return words_of(line.text, " \t,;").empty(); });
  const auto first_row =
      std::find_if_not(lines.begin(), lines.end(), [](const TextLine& line) { return is_heading(line.text); });
  if (first_row == lines.end() && !lines.empty()) {
    throw InputError(fmt::format("{}:{}: expected rows of numbers, but found only words, such as \"{}\"", name,
                                 lines.back().number, printable(trimmed(lines.back().text).substr(0, 40))));
  }
  TableRows table;
  table.separator = separator_of({first_row, lines.end()});
  const auto row_of = [&](const TextLine& line) {
    return TableRow{line.number,
                    table.separator == ' ' ? words_of(line.text) : cells_of(line.text, {&table.separator, 1}),
                    trimmed(line.text).starts_with('"') && std::ranges::count(line.text, '"') == 2};
  };
  if (first_row != lines.begin()) table.header = row_of(first_row[-1]);
  std::transform(first_row, lines.end(), std::back_inserter(table.rows), row_of);
  return table;
}

}  // namespace subfield
