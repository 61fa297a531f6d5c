#pragma once

#include <csignal>

#include "subfield/pipeline/job_list.h"
#include "support/checks.h"
#include "support/records.h"

namespace subfield {

/// Stages that do arithmetic on the number in the job's file, so that the engine is tested without any geometry.
inline const Registry& toy_registry() {
  static const Registry registry{
      {.name = "read",
       .summary = "",
       .provides = {"number"},
       .run =
           [](StageContext& context) {
             const std::string text = read_file(context.job_input);
             if (text == "crash") std::raise(SIGSEGV);
             if (text == "quit") _exit(0);
             if (text == "hang") pause();
             if (text == "exhaust") throw std::bad_alloc();
             Record record;
             record.set_metric("value", std::stod(text), "");
             return record;
           }},
      {.name = "add",
       .summary = "",
       .inputs = {"number"},
       .provides = {"number", "sum"},
       .parameters = {Parameter::integer("amount", 1, 0, 9, ""),
                      {.name = "table", .type = Parameter::Type::file, .help = ""}},
       .run =
           [](StageContext& context) {
             Record record;
             record.set_metric("value", metric_of(context.inputs[0], "value") + context.parameters.integer("amount"),
                               "");
             return record;
           }},
      {.name = "divide",
       .summary = "",
       .inputs = {"sum", "number"},
       .provides = {"number"},
       .run = [](StageContext& context) {
         Record record;
         record.set_metric("value", metric_of(context.inputs[0], "value") / metric_of(context.inputs[1], "value"), "");
         return record;
       }}};
  return registry;
}

/// c = (a + 1) / a. The stages and c's inputs are listed out of order.
constexpr const char* toy_config = R"(inputs = ["*.txt"]
[stages.c]
type = "divide"
input = ["a", "b"]
[stages.a]
type = "read"
[stages.b]
type = "add"
input = "a"
)";

inline JobList toy_jobs(const Scratch& scratch, const std::string& more = "", const Words& overrides = {}) {
  return JobList(parse_config(scratch / "toy.toml", toy_config + more, toy_registry(), overrides));
}

}  // namespace subfield
