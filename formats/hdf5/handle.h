#pragma once

#include <mutex>
#include <stdexcept>
#include <utility>

#include <hdf5.h>

#include "subfield/formats/record.h"

namespace subfield::hdf5 {

/// A failed call, with the library's innermost cause.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Hold it during every use of the library, which it also sets up.
[[nodiscard]] std::unique_lock<std::mutex> enter();

[[noreturn]] void throw_failure();

template <class Status>
Status check(Status status) {
  if (status < 0) throw_failure();
  return status;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  /// For objects whose closing writes, and so can fail.
  void close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }

 private:
  hid_t id_;
};

/// Without file locks.
Handle file_access();

hid_t native_type(Dataset::Type type);

/// Variable-length UTF-8, which h5py reads as `str`.
Handle text_type();

}  // namespace subfield::hdf5
