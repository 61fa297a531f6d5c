#include <cstring>
#include <optional>

#include <fmt/format.h>

#include "command.h"
#include "process.h"
#include "subfield/formats/version.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/pipeline/event.h"
#include "subfield/pipeline/table.h"
#include "subfield/pipeline/usage_error.h"
#include "time_limit.h"

namespace subfield {
namespace {

std::string overview() {
  std::vector<Words> rows;
  for (const Command& command : commands()) rows.push_back({"", command.name, command.summary});
  return fmt::format(
      "Usage: subfield COMMAND [arguments]\n\nDirectional fields and seamless parameterizations on subdivision "
      "surfaces.\n\nCommands:\n{}\n"
      "`subfield COMMAND --help` describes one, and `subfield --version` prints the version.\n"
      "Exit status: 0 done; 1 an input or a stage failed; 2 bad usage or config; 3 written, but not certified.\n",
      format_table(rows));
}

int run_in_this_process(const Command& command, const Arguments& arguments) {
  limit_threads(arguments.cores("threads"));
  const bool has_input = !command.operands.empty() && arguments.has(command.operands.front());
  std::optional<TimeLimit> limit;
  if (const double seconds = time_limit_of(arguments); seconds > 0)
    limit.emplace(seconds, has_input ? arguments.text(command.operands.front()) : command.name);
  return command.run(arguments);
}

int start(const Command& command, const Arguments& arguments) {
  // HDF5 and TBB crash or hang if they find no memory to set themselves up.
  constexpr std::size_t least_room = 40'000'000;
  if (can_reserve(least_room)) {
    return command.forks ? command.run(arguments) : run_in_this_process(command, arguments);
  }
  tell(fmt::format("error: of the limit on memory, {}, the program and its libraries leave less than {} to work in",
                   format_bytes(memory_limit()), format_bytes(least_room)));
  return arguments.memory_status();
}

int dispatch(const Words& words) {
  if (words.empty()) {
    std::fputs(overview().c_str(), stderr);
    return exit_status::bad_usage;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help" || words[0] == "--version") {
    print(words[0] == "--version" ? fmt::format("subfield {}\n", software_version()) : overview());
    return exit_status::done;
  }
  Words names;
  for (const Command& command : commands()) {
    names.push_back(command.name);
    if (command.name != words[0]) continue;
    const Arguments arguments = command.parse({words.begin() + 1, words.end()});
    if (!arguments.has("help")) return start(command, arguments);
    print(command.help());
    return exit_status::done;
  }
  throw UsageError(fmt::format("there is no command \"{}\"{}", words[0], suggestion(words[0], names)));
}

}  // namespace
}  // namespace subfield

int main(int argc, char** argv) {
  using namespace subfield;
  prepare_process();
  try {
    const int status = dispatch({argv + 1, argv + argc});
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw Error(fmt::format("the output cannot be written: {}", std::strerror(errno)));
    return status;
  } catch (const UsageError& error) {
    tell(fmt::format("error: {}", error.what()));
    return exit_status::bad_usage;
  } catch (const std::exception& error) {
    tell(fmt::format("error: {}", cause_of(error)));
  }
  return exit_status::failed;
}
