#pragma once

#include <atomic>
#include <exception>

/// Ending a computation early, for a program that must live on, such as an interpreter after Ctrl-C.
namespace subfield {

/// It is no `Error`, so that no step takes it for a failure and tries another way.
class Interrupted : public std::exception {
 public:
  const char* what() const noexcept override { return "it was interrupted"; }
};

/// While it lives, the work of this thread ends soon after `stop` is set, and so do its parallel loops.
class InterruptionScope {
 public:
  /// Null for work that is never interrupted.
  explicit InterruptionScope(const std::atomic<bool>* stop);
  InterruptionScope(const InterruptionScope&) = delete;
  InterruptionScope& operator=(const InterruptionScope&) = delete;
  ~InterruptionScope();

  /// That of this thread, to pass on to another.
  static const std::atomic<bool>* current();

 private:
  const std::atomic<bool>* outer_;
};

/// Throws Interrupted if this thread's work is to end. Every parallel loop and every solve calls it.
void check_interruption();

}  // namespace subfield
