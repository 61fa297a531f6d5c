#include "subfield/formats/results/provenance.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace subfield {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Provenance::Step, stage, type, key, parameters)

void put_provenance(Record& record, const Provenance& provenance) {
  const Provenance::Step& own = provenance.steps.back();
  record.set_text("stage", own.stage);
  record.set_text("stage_type", own.type);
  record.set_text("key", own.key);
  record.set_text("parameters", json_text(own.parameters));
  record.set_text("inputs", json_text(provenance.inputs));
  record.set_text("provenance", json_text(provenance.steps));
}

void put_messages(Record& record, const std::vector<std::string>& notes, const std::vector<std::string>& warnings) {
  record.set_text("notes", fmt::format("{}", fmt::join(notes, "\n")));
  record.set_text("warnings", fmt::format("{}", fmt::join(warnings, "\n")));
}

Provenance get_provenance(const Record& record) {
  // A parameter is at most a list. What an edited file nests deeper is left out, as copying it could overflow the
  // stack.
  const auto parse = [&](const char* name) {
    return Json::parse(record.text(name), [](int depth, Json::parse_event_t, Json&) { return depth <= 4; });
  };
  try {
    return {parse("provenance"), parse("inputs")};
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace subfield
