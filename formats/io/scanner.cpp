#include "subfield/formats/io/scanner.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

bool is_break(char c) { return c == '\n' || c == '\r'; }
/// 0x1A is the end mark of DOS.
bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == 0x1A; }
bool ends_word(char c) { return c <= '#' ? is_blank(c) || is_break(c) || c == '#' : c == '\\'; }

std::string_view without_plus(std::string_view word) {
  return word.size() > 1 && word[0] == '+' && word[1] != '-' ? word.substr(1) : word;
}

/// The way out, for a word that would be a number but for a spreadsheet or a word processor.
std::string_view hint_for(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> hints{
      {{{"\0", 1}, "; if it is UTF-16, save it with a byte-order mark, or as UTF-8"},
       {",", "; a decimal comma, or a comma between numbers, is not read: use a decimal point, and spaces"},
       {";", "; separate numbers with spaces, not semicolons"},
       {"\xC2\xA0", "; it has a no-break space: use a plain one"},
       {"\xE2\x88\x92", "; it has a typographic minus sign: use a hyphen"}}};
  for (const auto& [mark, hint] : hints) {
    if (word.find(mark) != std::string_view::npos) return hint;
  }
  return "";
}

}  // namespace

bool same_word(std::string_view word, std::string_view lower_case) {
  return std::equal(word.begin(), word.end(), lower_case.begin(), lower_case.end(),
                    [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
}

std::optional<double> to_number(std::string_view word) {
  const std::string_view digits = without_plus(word);
  double value = 0;
  const auto [stop, status] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (status == std::errc::invalid_argument || stop != digits.data() + digits.size()) return std::nullopt;
  return status == std::errc() ? value : std::strtod(std::string(digits).c_str(), nullptr);
}

void require_room(const std::string& place, std::int64_t count, std::string_view items, std::size_t least_bytes,
                  std::size_t remaining) {
  constexpr double bytes_in_memory = 24;
  const auto number = static_cast<double>(count);
  const double needed = number * static_cast<double>(least_bytes);
  if (count <= max_faces && needed <= static_cast<double>(remaining) + 1) return;
  const std::string cause =
      count > max_faces ? fmt::format("the limit is {}", max_faces) : "the file is truncated, or the count is wrong";
  throw InputError(fmt::format(
      "{}: the header promises {} {}, which would need {} of memory and at least {:.0f} bytes, and {} follow; {}",
      place, count, items, format_bytes(number * bytes_in_memory), needed, remaining, cause));
}

void Scanner::pass_line_break() {
  if (at_ == end_) return;
  at_ += *at_ == '\r' && at_ + 1 != end_ && at_[1] == '\n' ? 2 : 1;
  if (at_ != end_) ++line_;
}

void Scanner::skip_line() { at_ = std::find_if(at_, end_, is_break); }

bool Scanner::next_line() {
  if (line_ == 0) {
    line_ = 1;
    if (has_word()) return true;
  }
  while (at_ != end_) {
    skip_line();
    pass_line_break();
    if (has_word()) return true;
  }
  return false;
}

void Scanner::require_line(std::int64_t index, std::int64_t count, std::string_view items) {
  if (!next_line()) fail(fmt::format("the file ends after {} of its {} {}", index, count, items));
}

void Scanner::require_end(std::int64_t count, std::string_view items) {
  if (next_line()) fail(fmt::format("there is more data after the {} {} that the header promises", count, items));
}

bool Scanner::has_word() {
  for (;;) {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    if (at_ == end_ || is_break(*at_) || *at_ == '#') return false;
    if (*at_ != '\\' && static_cast<unsigned char>(*at_) < 0x80) return true;
    // Files that were joined keep their byte-order marks.
    if (std::string_view(at_, end_).starts_with(byte_order_mark)) {
      at_ += byte_order_mark.size();
      continue;
    }
    const char* after = std::find_if_not(at_ + 1, end_, is_blank);
    if (*at_ != '\\' || (after != end_ && !is_break(*after))) return true;
    at_ = after;
    pass_line_break();
  }
}

std::string_view Scanner::word() {
  if (!has_word()) return {};
  const char* begin = at_++;
  while (at_ != end_ && !ends_word(*at_)) ++at_;
  return {begin, at_};
}

void Scanner::end_line() {
  if (has_word()) reject(word(), "the end of the line");
}

std::string_view Scanner::rest_of_word() {
  const char* begin = std::exchange(at_, std::find_if(at_, end_, ends_word));
  return {begin, at_};
}

std::string_view Scanner::name() {
  const char* begin = at_;
  skip_line();
  const std::string_view line(begin, at_);
  for (std::size_t i = line.find('#'); i != std::string_view::npos; i = line.find('#', i + 1)) {
    if ((i == 0 || is_blank(line[i - 1])) && (i + 1 == line.size() || is_blank(line[i + 1])))
      return trimmed(line.substr(0, i));
  }
  return trimmed(line);
}

double Scanner::parse_number(std::string_view word, std::string_view what) const {
  const std::optional<double> value = to_number(word);
  if (!value) reject(word, what);
  return *value;
}

[[gnu::always_inline]] inline std::optional<double> Scanner::quick_number() {
  // It is parsed in place, without finding the word's end first.
  if (!has_word()) return std::nullopt;
  double value = 0;
  const auto [stop, status] = std::from_chars(at_, end_, value);
  if (status != std::errc() || (stop != end_ && !ends_word(*stop))) return std::nullopt;
  at_ = stop;
  if (stop[-1] != '.' || remaining() < 2 || at_[0] != '#' ||
      std::string_view("IQS").find(at_[1]) == std::string_view::npos)
    return value;
  ++at_;
  return rest_of_word().starts_with("INF") ? value * HUGE_VAL : std::nan("");
}

double Scanner::any_number(std::string_view what) {
  const std::optional<double> value = quick_number();
  return value ? *value : parse_number(word(), what);
}

double Scanner::number_or_nan() {
  const std::optional<double> value = quick_number();
  return value ? *value : to_number(word()).value_or(std::nan(""));
}

double Scanner::number(std::string_view what) {
  const char* begin = at_;
  const double value = any_number(what);
  if (!std::isfinite(value))
    fail(fmt::format("{} is {}, which is not a finite number", what, printable(trimmed({begin, at_}).substr(0, 40))));
  return value;
}

std::int64_t Scanner::parse_integer(std::string_view word, std::string_view what, std::int64_t least,
                                    std::int64_t most) const {
  constexpr double largest = 9e18;
  std::int64_t value = 0;
  const auto [stop, status] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (status != std::errc() || stop != word.data() + word.size()) {
    const double real = parse_number(word, what);  // NumPy saves 3 as 3.000000e+00.
    if (real != std::floor(real)) reject(word, fmt::format("a whole number for {}", what));
    if (std::abs(real) > largest) fail(fmt::format("{} is {:g}, which is far too large", what, real));
    value = static_cast<std::int64_t>(real);
  }
  if (value < least || value > most) fail(fmt::format("{} is {}, but must be from {} to {}", what, value, least, most));
  return value;
}

std::int64_t Scanner::integer(std::string_view what, std::int64_t least, std::int64_t most) {
  return parse_integer(word(), what, least, most);
}

int Scanner::quick_index() {
  int value = 0;
  const char* at = read_digits(at_, end_, value).ptr;
  if (value == 0 || at == end_ || (*at != '/' && !ends_word(*at))) return 0;
  at_ = at;
  return value;
}

int Scanner::count(std::string_view items, std::size_t least_bytes) {
  const std::int64_t value = integer(fmt::format("the number of {}", items), 0, INT64_MAX);
  require_room(place(), value, items, least_bytes, remaining());
  return static_cast<int>(value);
}

std::string Scanner::place() const { return fmt::format("{}:{}", name_, std::max<std::int64_t>(line_, 1)); }

void Scanner::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", place(), cause)); }

void Scanner::reject(std::string_view word, std::string_view what) const {
  if (word.empty())
    fail(fmt::format("expected {}, but the {}", what, at_ == end_ ? "file ends; is it truncated?" : "line ends"));
  fail(fmt::format("expected {}, but found \"{}\"{}", what, printable(word.substr(0, 40)), hint_for(word)));
}

}  // namespace subfield
