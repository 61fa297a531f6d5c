#include "subfield/formats/field/expression.h"

#include <fmt/format.h>
#include <muParser.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

/// muparser would assign to the variable.
std::size_t find_assignment(const std::string& text) {
  for (std::size_t at = text.find('='); at != std::string::npos; at = text.find('=', at + 1)) {
    if (text[at + 1] != '=' && (at == 0 || std::string_view("<>=!").find(text[at - 1]) == std::string_view::npos))
      return at;
  }
  return std::string::npos;
}

}  // namespace

void check_expression(const std::string& text) { evaluate_expression(text, {}, ""); }

bool is_constant_expression(const std::string& text) {
  mu::Parser parser;
  parser.DefineConst("pi", pi);
  parser.SetExpr(text);
  return parser.GetUsedVar().empty();
}

Eigen::VectorXd evaluate_expression(const std::string& text, std::span<const Vec3> points, const std::string& element) {
  const auto error = [&](const std::string& cause) {
    return InputError(fmt::format("in the expression \"{}\": {}", printable(text), cause));
  };
  if (const std::size_t at = find_assignment(text); at != std::string::npos)
    throw error(fmt::format("\"=\" at position {}; compare with \"==\"", at));
  Vec3 point = Vec3::Ones();
  double radius = 1;
  Eigen::VectorXd values(points.size());
  try {
    mu::Parser parser;
    parser.DefineConst("pi", pi);
    parser.DefineVar("x", &point.x());
    parser.DefineVar("y", &point.y());
    parser.DefineVar("z", &point.z());
    parser.DefineVar("r", &radius);
    parser.SetExpr(text);
    parser.Eval();
    if (parser.GetNumResults() != 1)
      throw error(fmt::format("a comma at position {} splits it; a decimal comma is not read", text.find(',')));
    for (int i = 0; i < values.size(); ++i) {
      point = points[i];
      radius = point.norm();
      values[i] = parser.Eval();
      if (!std::isfinite(values[i])) {
        throw error(fmt::format("the value is not finite ({}) at {} {}, where (x, y, z) = ({:g}, {:g}, {:g})",
                                values[i], element, i, point.x(), point.y(), point.z()));
      }
    }
  } catch (const mu::ParserError& failure) {
    const bool placed = failure.GetMsg().find("position") != std::string::npos;
    throw error(printable(failure.GetMsg()) +
                (placed ? "" : fmt::format(" at position {}", std::min<std::size_t>(failure.GetPos(), text.size()))));
  }
  return values;
}

}  // namespace subfield
