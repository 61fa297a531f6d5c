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

Event failure_event(int stage, const std::exception& error) {
  Event event{.kind = Event::Kind::failed, .stage = stage, .text = printable(error.what()), .out_of_memory = true};
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
    event.text = "it ran out of memory";
  } else if (is_from_starting_a_thread(error)) {
    event.text = "a thread cannot be started: it ran out of memory, or of the processes that it may have";
  } else {
    event.out_of_memory = dynamic_cast<const MemoryError*>(&error) != nullptr;
  }
  return event;
}

}  // namespace subfield
