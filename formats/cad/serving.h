#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <new>
#include <stdexcept>

#include <sys/resource.h>

#include "subfield/formats/cad/messages.h"

/// The reader's side of a call.
namespace subfield::cad {

using Services = std::map<std::string, std::function<Json(const Json&)>>;

/// A reader's `main`. The arguments are a service's name, and the files of the request and of the answer, in CBOR. The
/// answer has the "result", or the "error" that the service has thrown.
inline int serve(const std::vector<std::string>& arguments, const Services& services) try {
  constexpr rlim_t least_seconds = 60;
  constexpr rlim_t bytes_per_second = 50'000;
  if (arguments.size() != 4 || !services.contains(arguments[1])) return 2;
  std::ifstream request(arguments[2], std::ios::binary);
  const rlim_t seconds = least_seconds + std::filesystem::file_size(arguments[2]) / bytes_per_second;
  for (const auto& [resource, limit] : {std::pair{RLIMIT_CPU, rlimit{seconds, seconds + 1}}, {RLIMIT_CORE, {0, 0}}})
    setrlimit(resource, &limit);
  Json answer;
  try {
    answer["result"] = services.at(arguments[1])(Json::from_cbor(request));
  } catch (const std::bad_alloc&) {
    answer = {{"error", "it needs more memory than there is"}};
  } catch (const std::exception& error) {
    answer = {{"error", error.what()}};
  }
  std::ofstream file(arguments[3], std::ios::binary);
  Json::to_cbor(answer, file);
  return file.flush() ? 0 : 1;
} catch (...) {
  return 1;
}

}  // namespace subfield::cad
