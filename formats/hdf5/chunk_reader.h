#pragma once

#include <optional>

#include "subfield/formats/hdf5/handle.h"

namespace subfield::hdf5 {

/// The bytes of a dataset that is stored as we write one: in chunks of whole rows, with a checksum and no other filter.
/// The library would copy each chunk, and has a slow checksum. Nothing for any other dataset, or if anything is amiss:
/// the library then reads it, and tells what.
std::optional<Buffer<std::byte>> read_plain_chunks(hid_t id, const Dataset& header);

}  // namespace subfield::hdf5
