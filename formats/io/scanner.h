#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace subfield {

/// As `std::from_chars`, which is slow for integers. It takes no sign, and only as many digits as surely fit.
inline std::from_chars_result read_digits(const char* at, const char* end, int& number) {
  const char* const start = at;
  end = at + std::min<std::ptrdiff_t>(end - at, std::numeric_limits<int>::digits10);
  for (number = 0; at != end && *at >= '0' && *at <= '9'; ++at) number = 10 * number + (*at - '0');
  return {at, at == start ? std::errc::invalid_argument : std::errc()};
}

/// Whether `word` is `lower_case` in any letter case.
bool same_word(std::string_view word, std::string_view lower_case);

/// The number that all of `word` is, finite or not.
std::optional<double> to_number(std::string_view word);

/// Throws InputError, starting with `place`, unless `remaining` bytes can hold `count` items of `least_bytes` each.
void require_room(const std::string& place, std::int64_t count, std::string_view items, std::size_t least_bytes,
                  std::size_t remaining);

/// Reads decoded text as lines of words, for every text format. Lines end in LF, CRLF or CR, a backslash continues one,
/// `#` starts a comment, and empty lines are passed over. Errors are InputErrors that start with the file and the line.
class Scanner {
 public:
  /// `text` must outlive the scanner.
  Scanner(std::string name, std::string_view text)
      : name_(std::move(name)), at_(text.data()), end_(text.data() + text.size()) {}

  /// Goes to the next line that has a word, passing over the rest of this one. False at the end of the text.
  bool next_line();
  /// The same, but the end is an error: the file ends after `index` of `count` `items`.
  void require_line(std::int64_t index, std::int64_t count, std::string_view items);
  /// An error if there is another line after `count` `items`.
  void require_end(std::int64_t count, std::string_view items);

  /// Whether this line has another word.
  bool has_word();
  /// Empty at the end of the line.
  std::string_view word();
  /// The rest of the line, as a name. It may have spaces, and a `#` too unless that stands alone.
  std::string_view name();
  /// An error if this line has another word.
  void end_line();
  /// Passes over the rest of this line, whatever it holds.
  void skip_line();
  /// Passes over text that was read by other means, and has this many line breaks.
  void pass(std::size_t bytes, int breaks) {
    at_ += bytes;
    line_ += breaks;
  }

  /// The next word, which must be finite, or whole and in range. `what` names it in an error.
  double number(std::string_view what);
  std::int64_t integer(std::string_view what, std::int64_t least, std::int64_t most);
  /// A count of `items` that the rest of the text has room for.
  int count(std::string_view items, std::size_t least_bytes);

  /// Any number, finite or not. Windows prints those that are not as 1.#INF or -1.#IND.
  double any_number(std::string_view what);
  /// The same; but NaN if the word is no number.
  double number_or_nan();
  double parse_number(std::string_view word, std::string_view what) const;
  std::int64_t parse_integer(std::string_view word, std::string_view what, std::int64_t least, std::int64_t most) const;

  /// The digits at the scanner's place, if that is a short run of them that a blank, a line end or a slash follows;
  /// else 0, and nothing is read. This is most of a large OBJ file.
  int quick_index();
  /// What is left of a word whose start has been read.
  std::string_view rest_of_word();

  const char* position() const { return at_; }
  std::size_t remaining() const { return end_ - at_; }
  std::int64_t line() const { return line_; }
  /// "file:line".
  std::string place() const;
  [[noreturn]] void fail(std::string_view cause) const;
  /// Says that `word` is not `what` was expected, and why if that is plain.
  [[noreturn]] void reject(std::string_view word, std::string_view what) const;

 private:
  void pass_line_break();
  /// Nothing is read unless the next word is a number in one of the usual forms.
  std::optional<double> quick_number();

  std::string name_;
  const char* at_;
  const char* end_;
  std::int64_t line_ = 0;
};

}  // namespace subfield
