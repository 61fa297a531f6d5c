#include "subfield/formats/hdf5/chunk_reader.h"

#include <algorithm>
#include <cstring>

#include "subfield/formats/hdf5/fletcher.h"

namespace subfield::hdf5 {
namespace {

/// 0 unless it is stored in that way.
hsize_t rows_per_plain_chunk(hid_t id, const Dataset& header) {
  const Handle properties(H5Dget_create_plist(id));
  if (H5Pget_layout(properties) != H5D_CHUNKED || H5Pget_nfilters(properties) != 1 ||
      H5Pget_filter2(properties, 0, nullptr, nullptr, nullptr, 0, nullptr, nullptr) != H5Z_FILTER_FLETCHER32 ||
      H5Tequal(Handle(H5Dget_type(id)), native_type(header.type)) <= 0) {
    return 0;
  }
  std::vector<hsize_t> extent(header.shape.size());
  const int rank = static_cast<int>(extent.size());
  if (rank == 0 || H5Pget_chunk(properties, rank, extent.data()) != rank || extent[0] > header.shape[0]) return 0;
  return std::equal(extent.begin() + 1, extent.end(), header.shape.begin() + 1) ? extent[0] : 0;
}

}  // namespace

std::optional<Buffer<std::byte>> read_plain_chunks(hid_t id, const Dataset& header) {
  const hsize_t rows = header.size() > 0 ? rows_per_plain_chunk(id, header) : 0;
  if (rows == 0) return std::nullopt;
  const std::size_t row_bytes = header.size() / header.shape[0] * header.number_bytes();
  const std::size_t chunk_bytes = rows * row_bytes;
  const std::size_t chunks = (header.shape[0] + rows - 1) / rows;
  // Each chunk is read into its place. Its checksum lands where the next one will.
  std::uint32_t checksum = 0;
  Buffer<std::byte> data(chunks * chunk_bytes + sizeof(checksum));
  std::vector<hsize_t> offset(header.shape.size(), 0);
  for (std::size_t i = 0; i < chunks; ++i, offset[0] += rows) {
    std::byte* place = &data[i * chunk_bytes];
    hsize_t stored_bytes = 0;
    std::uint32_t skipped_filters = 0;
    if (H5Dget_chunk_storage_size(id, offset.data(), &stored_bytes) < 0 ||
        stored_bytes != chunk_bytes + sizeof(checksum) ||
        H5Dread_chunk(id, H5P_DEFAULT, offset.data(), &skipped_filters, place) < 0 || skipped_filters != 0) {
      return std::nullopt;
    }
    std::memcpy(&checksum, place + chunk_bytes, sizeof(checksum));
    if (checksum != fletcher32({place, chunk_bytes})) return std::nullopt;
  }
  data.resize(header.shape[0] * row_bytes);
  return data;
}

}  // namespace subfield::hdf5
