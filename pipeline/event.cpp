#include "subfield/pipeline/event.h"

#include <system_error>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield {

Event failure_event(int stage, const std::exception& error) {
  Event event{.kind = Event::Kind::failed, .stage = stage, .text = printable(error.what()), .out_of_memory = true};
  const auto* system_error = dynamic_cast<const std::system_error*>(&error);
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
    event.text = "it ran out of memory";
  } else if (system_error != nullptr && system_error->code() == std::errc::resource_unavailable_try_again) {
    event.text = "a thread cannot be started: it ran out of memory, or of the processes that it may have";
  } else {
    event.out_of_memory = dynamic_cast<const MemoryError*>(&error) != nullptr;
  }
  return event;
}

}  // namespace subfield
