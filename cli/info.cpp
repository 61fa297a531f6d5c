#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "command.h"
#include "subfield/formats/io/json.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/number_type.h"
#include "subfield/pipeline/table.h"

namespace subfield {
namespace {

std::string attribute_text(const Attribute& value) {
  if (const auto* list = std::get_if<std::vector<std::int64_t>>(&value))
    return fmt::format("[{}]", fmt::join(*list, ", "));
  return std::holds_alternative<std::string>(value) ? std::get<std::string>(value)
                                                    : std::to_string(std::get<std::int64_t>(value));
}

std::string as_json(const Record& record) {
  Json json;
  for (const auto& [name, value] : record.attributes.at("/"))
    json[name] = std::visit([](const auto& held) { return Json(held); }, value);
  json["metrics"] = json["datasets"] = Json::object();
  for (const auto& [name, metric] : record.metrics()) {
    const double number = metric.number(0);
    json["metrics"][name] =
        !is_real(metric.type) && is_whole(number) ? Json(static_cast<std::int64_t>(number)) : Json(number);
  }
  for (const auto& [path, dataset] : record.datasets)
    json["datasets"][path] = {
        {"shape", dataset.shape}, {"type", name_of(dataset.type)}, {"description", dataset.description}};
  return json_text(json, 2) + "\n";
}

std::string as_text(const Record& record) {
  std::vector<Words> provenance;
  for (const auto& [name, value] : record.attributes.at("/")) {
    std::istringstream lines(attribute_text(value));
    std::string label = printable(name);
    for (std::string line; std::getline(lines, line);)
      provenance.push_back({"", std::exchange(label, ""), printable(line)});
  }
  std::vector<Words> contents;
  for (const auto& [path, dataset] : record.datasets) {
    const auto group = record.attributes.find(path.substr(0, path.rfind('/')));
    const bool in_matrix = group != record.attributes.end() && group->second.contains("shape");
    if (in_matrix && path.ends_with("/data")) {
      contents.push_back({"", printable(group->first), "sparse " + printable(attribute_text(group->second.at("shape"))),
                          printable(dataset.description)});
    } else if (!in_matrix && !path.starts_with("/metrics/")) {
      contents.push_back({"", printable(path),
                          fmt::format("{} [{}]", name_of(dataset.type), fmt::join(dataset.shape, ", ")),
                          printable(dataset.description)});
    }
  }
  std::vector<Words> metrics;
  for (const auto& [name, metric] : record.metrics())
    metrics.push_back({"", printable(name), format_metric(metric), printable(metric.description)});
  return fmt::format("Contents\n{}\nMetrics\n{}\nProvenance\n{}", format_table(contents), format_table(metrics),
                     format_table(provenance));
}

int run_info(const Arguments& arguments) {
  const Record record = read_record(arguments.text("FILE.h5"), {.scalars_only = true});
  print(arguments.has("json") ? as_json(record) : as_text(record));
  return exit_status::done;
}

}  // namespace

Command info_command() {
  return {
      "info", "List a file's contents, metrics and provenance", {"FILE.h5"}, {{"json", "", "Print JSON"}}, run_info};
}

}  // namespace subfield
