#include "subfield/geometry/repair/precision.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <string_view>

namespace subfield {
namespace {

/// A number in the fewest decimal digits that give it exactly.
struct Decimal {
  explicit Decimal(double number) : value(std::abs(number)) {
    std::array<char, 32> buffer{};
    const char* end = std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::scientific).ptr;
    const std::string_view text(buffer.data(), end);  // Such as 1.25e-03.
    const std::size_t e = text.find('e');
    digits = std::max(1, static_cast<int>(e) - 1);
    last_digit = text[e - 1];
    std::from_chars(text.data() + e + (text[e + 1] == '+' ? 2 : 1), end, exponent);
  }

  int last_place() const { return exponent - digits + 1; }

  double value;
  int exponent = 0;
  int digits = 0;
  char last_digit = 0;
};

/// The finest way of printing that any of the numbers needs: so many decimals, and so many significant digits.
struct DecimalFormat {
  explicit DecimalFormat(const std::vector<Decimal>& numbers) {
    for (const Decimal& number : numbers) {
      digits = std::max(digits, number.digits);
      finest_place = std::min(finest_place, number.last_place());
    }
  }

  int last_place(const Decimal& number) const { return std::max(finest_place, number.exponent - digits + 1); }
  double step(const Decimal& number) const { return std::pow(10.0, last_place(number)); }

  int digits = 0;
  int finest_place = std::numeric_limits<int>::max();
};

std::vector<Decimal> sample_coordinates(const TriangleSoup& soup) {
  constexpr int most_points = 500;
  std::vector<Decimal> sample;
  for (int p = 0; p < soup.point_count(); p += 1 + soup.point_count() / most_points) {
    for (const double coordinate : soup.point(p)) {
      if (coordinate != 0) sample.emplace_back(coordinate);
    }
  }
  return sample;
}

/// Rounded numbers end in any digit. Those of a designed part, such as 0.5 and 0.501, are short because they are exact.
bool is_rounded_to(const DecimalFormat& format, const std::vector<Decimal>& numbers) {
  constexpr int least_digits = 4;
  constexpr std::size_t least_variety = 5;
  std::set<char> last_digits;
  for (const Decimal& number : numbers) {
    if (number.last_place() == format.last_place(number)) last_digits.insert(number.last_digit);
  }
  return format.digits >= least_digits && format.finest_place < 0 && last_digits.size() >= least_variety;
}

/// With significant digits, large numbers have larger steps. Only a number that needs its last place shows its step.
double coarsest_step(const DecimalFormat& format, const std::vector<Decimal>& numbers) {
  double step = 0;
  for (const Decimal& number : numbers) {
    if (number.last_place() == format.last_place(number)) step = std::max(step, format.step(number));
  }
  return step;
}

double distance_from_float(const Decimal& number) { return std::abs(number.value - static_cast<float>(number.value)); }

}  // namespace

double rounding_of(const TriangleSoup& soup) {
  constexpr double float_steps = 8;          // An exporter's transforms add up several roundings.
  constexpr double coarsest_decimal = 2e-4;  // Of the diagonal. A coarser step is a part's design grid.
  const std::vector<Decimal> numbers = sample_coordinates(soup);
  if (numbers.empty()) return 0;
  Eigen::AlignedBox3d box;
  for (int p = 0; p < soup.point_count(); ++p) box.extend(soup.point(p));
  const double diagonal = box.diagonal().norm();
  const double largest = std::max(box.min().cwiseAbs().maxCoeff(), box.max().cwiseAbs().maxCoeff());

  const DecimalFormat format(numbers);
  const double step = coarsest_step(format, numbers);
  const bool rounded = is_rounded_to(format, numbers) && step <= coarsest_decimal * diagonal;
  const bool are_floats =
      std::all_of(numbers.begin(), numbers.end(), [](const Decimal& x) { return distance_from_float(x) == 0; });
  const bool may_be_floats = std::all_of(numbers.begin(), numbers.end(), [&](const Decimal& x) {
    return distance_from_float(x) <= 0.501 * format.step(x);
  });

  // Round numbers far from the origin are no sign that digits were lost there.
  const double magnitude = rounded || are_floats ? largest : std::min(largest, diagonal);
  const double of_floats = float_steps * std::numeric_limits<float>::epsilon() *
                           std::max(may_be_floats ? magnitude : 0, soup.float_magnitude);
  const double of_decimals = rounded ? 1.01 * std::numbers::sqrt3 * step : 0;  // A step in each coordinate.
  return std::max(of_floats + of_decimals, 1e-10 * diagonal);
}

}  // namespace subfield
