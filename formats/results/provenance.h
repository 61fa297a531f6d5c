#pragma once

#include <map>
#include <string>
#include <vector>

#include "subfield/formats/io/json.h"
#include "subfield/formats/record.h"

namespace subfield {

/// What a stage's result was made from.
struct Provenance {
  struct Step {
    std::string stage;
    std::string type;
    std::string key;
    Json parameters = Json::object();
  };
  /// Each stage that it needs, and last its own.
  std::vector<Step> steps;
  /// The key of each input, by its stage; and the hash of each file, by "file:" and its role.
  std::map<std::string, std::string> inputs;
};

void put_provenance(Record& record, const Provenance& provenance);

/// Gives a record these lines as its `notes` and `warnings`.
void put_messages(Record& record, const std::vector<std::string>& notes, const std::vector<std::string>& warnings);

/// Empty if the record has none, or one that is malformed.
Provenance get_provenance(const Record& record);

}  // namespace subfield
