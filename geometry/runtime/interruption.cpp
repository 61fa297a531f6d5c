#include "subfield/geometry/runtime/interruption.h"

#include <utility>

namespace subfield {
namespace {

thread_local const std::atomic<bool>* stop_of_thread = nullptr;

}  // namespace

InterruptionScope::InterruptionScope(const std::atomic<bool>* stop) : outer_(std::exchange(stop_of_thread, stop)) {}

InterruptionScope::~InterruptionScope() { stop_of_thread = outer_; }

const std::atomic<bool>* InterruptionScope::current() { return stop_of_thread; }

void check_interruption() {
  if (stop_of_thread != nullptr && stop_of_thread->load(std::memory_order_relaxed)) throw Interrupted();
}

}  // namespace subfield
