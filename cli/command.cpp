#include "command.h"

#include <charconv>
#include <cmath>

#include <boost/program_options.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sched.h>

#include "subfield/formats/io/text.h"
#include "subfield/pipeline/table.h"
#include "subfield/pipeline/usage_error.h"
#include "time_limit.h"

namespace subfield {
namespace {

[[noreturn]] void refuse_number(const std::string& option, const std::string& digits, std::string_view needs) {
  throw UsageError(fmt::format("--{} needs {}, not \"{}\"", option, needs, digits));
}

std::vector<Command> with_common_options(std::vector<Command> commands) {
  for (Command& command : commands) command.options.push_back(time_limit_option());
  return commands;
}

}  // namespace

std::int64_t Arguments::integer(const std::string& name) const {
  constexpr std::string_view needs = "a whole number";
  const double number = real(name, needs);
  if (!is_whole(number)) refuse_number(name, text(name), needs);
  return static_cast<std::int64_t>(number);
}

double Arguments::real(const std::string& name, std::string_view needs) const {
  const std::string& digits = text(name);
  double value = 0;
  const auto [stop, status] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (status != std::errc() || stop != digits.data() + digits.size() || !std::isfinite(value))
    refuse_number(name, digits, needs);
  return value;
}

int Arguments::memory_status() const {
  if (!has("memory-status")) return exit_status::failed;
  const std::int64_t status = integer("memory-status");
  if (status < 1 || status > 125)
    throw UsageError(fmt::format("--memory-status must be from 1 to 125, not {}", status));
  return static_cast<int>(status);
}

int Arguments::cores(const std::string& name) const {
  constexpr int most = 1024;
  if (!has(name)) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof(allowed), &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  }
  if (integer(name) < 1 || integer(name) > most) throw UsageError(fmt::format("--{} must be from 1 to {}", name, most));
  return static_cast<int>(integer(name));
}

std::string Command::synopsis() const {
  Words words{"subfield", name};
  words.insert(words.end(), operands.begin(), operands.end());
  if (!options.empty()) words.emplace_back("[options]");
  return fmt::format("{}", fmt::join(words, " "));
}

std::string Command::help() const {
  std::vector<Words> rows;
  for (const Option& option : options) rows.push_back({"", option.spelled(), option.help});
  rows.push_back({"", "-h, --help", "Print this help"});
  return fmt::format("Usage: {}\n\n{}.\n\nOptions:\n{}", synopsis(), summary, format_table(rows));
}

std::string Option::spelled() const {
  const std::string letter = name == long_name() ? "" : fmt::format("-{}, ", name.back());
  return fmt::format("{}--{}{}{}", letter, long_name(), value.empty() ? "" : " ", value);
}

Arguments Command::parse(const Words& words) const {
  namespace po = boost::program_options;
  po::options_description known;
  Words names{"--help"};
  known.add_options()("help,h", "");
  for (const Option& option : options) {
    option.value.empty() ? known.add_options()(option.name.c_str(), "")
                         : known.add_options()(option.name.c_str(), po::value<std::string>(), "");
    names.push_back("--" + option.long_name());
  }
  Arguments arguments;
  std::size_t given = 0;
  try {
    const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    for (const po::option& found : po::command_line_parser(words).options(known).style(style).run().options) {
      if (found.position_key >= 0 && given == operands.size())
        throw UsageError(fmt::format("unexpected argument \"{}\"; usage: {}", found.value[0], synopsis()));
      arguments.values[found.position_key >= 0 ? operands[given++] : found.string_key].push_back(
          found.value.empty() ? "" : found.value[0]);
    }
  } catch (const po::unknown_option& error) {
    const std::string word = error.get_option_name().substr(0, error.get_option_name().find('='));
    throw UsageError(fmt::format("{} has no option {}{}", name, word, suggestion(word, names)));
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
  for (const Option& option : options) {
    if (!option.repeats && arguments.all(option.long_name()).size() > 1)
      throw UsageError(fmt::format("--{} is given twice", option.long_name()));
  }
  if (!arguments.has("help") && given < operands.size() && !operands[given].starts_with('[')) {
    throw UsageError(fmt::format("{} is missing; usage: {}", operands[given], synopsis()));
  }
  return arguments;
}

const std::vector<Command>& commands() {
  static const std::vector<Command> all =
      with_common_options({job_command("param"), job_command("unwrap"), job_command("atlas"), job_command("quads"),
                           run_command(), convert_command(), info_command(), check_command(), stages_command(),
                           init_command(), graph_command(), summary_command(), jobs_command(), manual_command()});
  return all;
}

void print(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stdout); }

void tell(const std::string& line) { std::fputs((printable(line) + "\n").c_str(), stderr); }

}  // namespace subfield
