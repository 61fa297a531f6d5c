#include "command.h"
#include "subfield/pipeline/config.h"
#include "subfield/pipeline/dag.h"
#include "subfield/stages/support/registry.h"

namespace subfield {
namespace {

int run_graph(const Arguments& arguments) {
  print(to_dot(load_config(arguments.text("CONFIG"), stage_registry()).stages));
  return exit_status::done;
}

}  // namespace

Command graph_command() { return {"graph", "Print a config's DAG in Graphviz dot", {"CONFIG"}, {}, run_graph}; }

}  // namespace subfield
