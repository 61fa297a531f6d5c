#include "subfield/formats/hdf5/handle.h"

#include <array>

namespace subfield::hdf5 {

std::unique_lock<std::mutex> enter() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  H5dont_atexit();  // Its clean-up crashes on a file that could not be closed, as on a full disk.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

void throw_failure() {
  std::string cause = "the HDF5 library failed";
  const auto keep_last = [](unsigned /*depth*/, const H5E_error2_t* error, void* out) -> herr_t {
    if (error->desc != nullptr) *static_cast<std::string*>(out) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, keep_last, &cause);
  constexpr std::string_view system_error = "error message = '";
  if (const std::size_t at = cause.find(system_error); at != std::string::npos) {
    cause.erase(0, at + system_error.size());
    cause = cause.substr(0, cause.find('\''));
  }
  throw Failure(cause);
}

Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  check(H5Pset_file_locking(access, false, true));
  return access;
}

hid_t native_type(Dataset::Type type) {
  // In the order of `Dataset::Type`.
  const std::array types{H5T_NATIVE_DOUBLE, H5T_NATIVE_INT32, H5T_NATIVE_INT64,  H5T_NATIVE_FLOAT,  H5T_NATIVE_INT8,
                         H5T_NATIVE_UINT8,  H5T_NATIVE_INT16, H5T_NATIVE_UINT16, H5T_NATIVE_UINT32, H5T_NATIVE_UINT64};
  return types.at(static_cast<std::size_t>(type));
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, H5T_VARIABLE));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

}  // namespace subfield::hdf5
