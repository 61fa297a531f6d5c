#pragma once

#include <string>

#include <nlohmann/json.hpp>

namespace subfield {

using Json = nlohmann::json;

/// On one line, unless an `indent` is given. Bytes that are not UTF-8 become U+FFFD.
inline std::string json_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace subfield
