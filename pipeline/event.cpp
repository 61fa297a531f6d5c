#include "subfield/pipeline/event.h"

#include <system_error>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

bool is_from_starting_a_thread(const std::exception& error) {
  if (const auto* standard = dynamic_cast<const std::system_error*>(&error))
    return standard->code() == std::errc::resource_unavailable_try_again;
  return std::string_view(error.what()).starts_with("pthread_create has failed");  // TBB has no type for it.
}

}  // namespace

bool is_lack_of_memory(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
         dynamic_cast<const MemoryError*>(&error) != nullptr || is_from_starting_a_thread(error);
}

std::string cause_of(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return "it ran out of memory";
  if (is_from_starting_a_thread(error))
    return "a thread cannot be started: it ran out of memory, or of the processes that it may have";
  return printable(error.what());
}

}  // namespace subfield
