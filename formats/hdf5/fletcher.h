#pragma once

#include <cstdint>
#include <span>

namespace subfield::hdf5 {

/// The checksum of HDF5's Fletcher32 filter.
/// The library's own loop is serial, and slower than the disk's cache.
std::uint32_t fletcher32(std::span<const std::byte> bytes);

}  // namespace subfield::hdf5
