#include "subfield/pipeline/summary.h"

#include "command.h"

namespace subfield {
namespace {

int run_summary(const Arguments& arguments) {
  print(to_csv(summarize(arguments.text("OUTPUT_DIR"))));
  return exit_status::done;
}

}  // namespace

Command summary_command() {
  return {"summary", "Print CSV with a row per job and a column per metric", {"OUTPUT_DIR"}, {}, run_summary};
}

}  // namespace subfield
