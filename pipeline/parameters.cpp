#include "subfield/pipeline/parameters.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/json.h"
#include "subfield/formats/io/text.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

/// Converts between the spellings that mean the same.
Value coerced(Value value, Parameter::Type type) {
  using Type = Parameter::Type;
  if (const auto* whole = std::get_if<std::int64_t>(&value); whole != nullptr && type == Type::real)
    return static_cast<double>(*whole);
  if (const auto* real = std::get_if<double>(&value); real != nullptr && type == Type::integer)
    return is_whole(*real) ? Value(static_cast<std::int64_t>(*real)) : value;
  if (const auto* word = std::get_if<std::string>(&value); word != nullptr && type == Type::list) return Words{*word};
  const bool is_number = std::holds_alternative<std::int64_t>(value) || std::holds_alternative<double>(value);
  return is_number && type == Type::text_or_file ? Value(as_written(value)) : value;
}

bool has_type(const Value& value, Parameter::Type type) {
  switch (type) {
    case Parameter::Type::boolean:
      return std::holds_alternative<bool>(value);
    case Parameter::Type::integer:
      return std::holds_alternative<std::int64_t>(value);
    case Parameter::Type::real:
      return std::holds_alternative<double>(value);
    case Parameter::Type::list:
      return std::holds_alternative<Words>(value);
    default:
      return std::holds_alternative<std::string>(value);
  }
}

}  // namespace

bool is_whole(double number) { return std::abs(number) < 0x1p63 && number == std::trunc(number); }

std::string as_written(const Value& value) {
  struct Writer {
    std::string operator()(const std::string& text) const { return json_text(text); }
    std::string operator()(Words words) const {
      for (std::string& word : words) word = json_text(word);
      return fmt::format("[{}]", fmt::join(words, ", "));
    }
    std::string operator()(double number) const { return fmt::format("{}", number); }
    std::string operator()(std::int64_t number) const { return fmt::format("{}", number); }
    std::string operator()(bool flag) const { return fmt::format("{}", flag); }
  };
  return std::visit(Writer(), value);
}

Parameter Parameter::boolean(std::string name, bool fallback, std::string help) {
  return {std::move(name), Type::boolean, std::move(help), fallback};
}

Parameter Parameter::count(std::string name, int least, int most, std::string help) {
  return {.name = std::move(name),
          .type = Type::integer,
          .help = std::move(help),
          .least = 1.0 * least,
          .most = 1.0 * most,
          .symbol = "K"};
}

Parameter Parameter::integer(std::string name, int fallback, int least, int most, std::string help) {
  Parameter parameter = count(std::move(name), least, most, std::move(help));
  parameter.fallback.emplace(std::int64_t{fallback});
  return parameter;
}

Parameter Parameter::real(std::string name, double fallback, double least, double most, std::string help) {
  return {std::move(name), Type::real, std::move(help), fallback, false, least, most};
}

Parameter Parameter::choice(std::string name, Words choices, std::string help) {
  const std::string first = choices.front();
  return {.name = std::move(name), .help = std::move(help), .fallback = first, .choices = std::move(choices)};
}

std::string Parameter::domain() const {
  const std::string listed = choices.empty() ? "" : fmt::format("\"{}\"", fmt::join(choices, "\", \""));
  switch (type) {
    case Type::boolean:
      return "true or false";
    case Type::integer:
      return fmt::format("an integer from {:.0f} to {:.0f}", least, most);
    case Type::real:
      return fmt::format("a number from {:g} to {:g}{}{}", least, most, choices.empty() ? "" : ", or ", listed);
    case Type::text:
      return choices.empty() ? "text" : "one of " + listed;
    case Type::list:
      return choices.empty() ? "a list of texts" : "a list of any of " + listed;
    case Type::file:
      return choices.empty() ? "a file" : listed + " or a file";
    case Type::text_or_file:
      return "an expression or a file";
    case Type::files:
      return "a list of files";
    case Type::command:
      return "a list of a program and its arguments";
    case Type::folder:
      return "a folder";
    case Type::output:
      break;
  }
  return "a file to write";
}

Value Parameter::validated(Value value) const {
  value = coerced(std::move(value), is_list() ? Type::list : type);
  const auto refusal = [&] {
    return UsageError(fmt::format("{} is {}, but must be {}", name, as_written(value), domain()));
  };
  if (const auto* word = std::get_if<std::string>(&value);
      word != nullptr && type == Type::real && std::ranges::count(choices, lower_case(*word)) > 0)
    return lower_case(*word);
  if (!has_type(value, is_list() ? Type::list : type)) throw refusal();
  if (const auto* words = std::get_if<Words>(&value);
      words != nullptr &&
      std::ranges::any_of(*words, [](const std::string& word) { return word.find('\0') != std::string::npos; }))
    throw refusal();
  if (type == Type::integer || type == Type::real) {
    const double number =
        type == Type::real ? std::get<double>(value) : static_cast<double>(std::get<std::int64_t>(value));
    if (!(number >= least && number <= most)) throw refusal();
  }
  if (const auto* text = std::get_if<std::string>(&value);
      text != nullptr && type != Type::text && (text->empty() || text->find('\0') != std::string::npos))
    throw refusal();
  if (!choices.empty() && (type == Type::text || type == Type::list)) {
    Words words = std::get<Words>(coerced(value, Type::list));
    for (std::string& word : words) {
      word = lower_case(word);
      if (std::find(choices.begin(), choices.end(), word) != choices.end()) continue;
      throw UsageError(fmt::format("{} cannot be {}{}", name, json_text(word), suggestion(word, choices)));
    }
    std::sort(words.begin(), words.end());
    words.erase(std::unique(words.begin(), words.end()), words.end());
    value = type == Type::list ? Value(words) : Value(words[0]);
  }
  if (check && type != Type::text_or_file) as_usage([&] { check(value); }, name + ": ");
  return value;
}

std::optional<Path> Parameters::file(const std::string& name) const {
  const auto found = files.find(name);
  return found == files.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace subfield
