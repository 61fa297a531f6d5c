#include "subfield/formats/hdf5/write.h"

#include <algorithm>
#include <cstring>
#include <set>

#include <fcntl.h>
#include <unistd.h>

#include "subfield/formats/hdf5/fletcher.h"
#include "subfield/formats/hdf5/handle.h"
#include "subfield/formats/hdf5/seal.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/version.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

using hdf5::check;
using hdf5::Handle;

Handle creation_properties(hid_t kind) {
  Handle properties(H5Pcreate(kind));
  check(H5Pset_obj_track_times(properties, false));
  return properties;
}

Handle dataspace(const std::vector<hsize_t>& shape) {
  return Handle(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

void write_attribute(hid_t object, const std::string& name, const Attribute& value) {
  const auto write = [&](hid_t type, const std::vector<hsize_t>& shape, const void* data) {
    check(H5Awrite(Handle(H5Acreate2(object, name.c_str(), type, dataspace(shape), H5P_DEFAULT, H5P_DEFAULT)), type,
                   data));
  };
  if (const auto* number = std::get_if<std::int64_t>(&value)) return write(H5T_NATIVE_INT64, {}, number);
  if (const auto* list = std::get_if<std::vector<std::int64_t>>(&value))
    return write(H5T_NATIVE_INT64, {list->size()}, list->data());
  const std::string text = valid_utf8(std::get<std::string>(value));
  const char* characters = text.c_str();
  write(hdf5::text_type(), {}, static_cast<const void*>(&characters));
}

/// It fits the second-level cache, and a reader's chunk cache.
constexpr std::size_t most_chunk_bytes = 1 << 19;
constexpr std::size_t chunks_per_batch = 2;

/// Chunks are runs of the array: they split its first axis whose slices are small enough, evenly.
struct Chunking {
  explicit Chunking(const Dataset& dataset) : extent(dataset.shape.begin(), dataset.shape.end()) {
    slice_bytes = dataset.bytes.size() / extent[0];
    for (; slice_bytes > most_chunk_bytes; slice_bytes /= extent[++axis]) extent[axis] = 1;
    const std::size_t most_slices = most_chunk_bytes / slice_bytes;
    const std::size_t chunks = (extent[axis] + most_slices - 1) / most_slices;
    extent[axis] = (extent[axis] + chunks - 1) / chunks;
  }

  std::vector<hsize_t> extent;
  std::size_t axis = 0;
  std::size_t slice_bytes = 0;
};

/// A chunk as the Fletcher32 filter would store it: padded with zeros, and followed by its checksum.
struct Chunk {
  std::vector<hsize_t> offset;
  std::span<const std::byte> data;

  void encode(std::span<std::byte> out) const {
    const std::size_t size = out.size() - sizeof(std::uint32_t);
    std::memcpy(out.data(), data.data(), data.size());
    std::memset(out.data() + data.size(), 0, size - data.size());
    const std::uint32_t checksum = hdf5::fletcher32(out.first(size));
    std::memcpy(out.data() + size, &checksum, sizeof(checksum));
  }
};

std::vector<Chunk> chunks_of(const Dataset& dataset, const Chunking& chunking) {
  std::vector<Chunk> chunks;
  std::vector<hsize_t> offset(dataset.shape.size(), 0);
  for (std::span<const std::byte> rest = dataset.bytes; !rest.empty(); rest = rest.subspan(chunks.back().data.size())) {
    const hsize_t slices =
        std::min<hsize_t>(chunking.extent[chunking.axis], dataset.shape[chunking.axis] - offset[chunking.axis]);
    chunks.push_back({offset, rest.first(slices * chunking.slice_bytes)});
    for (std::size_t axis = chunking.axis; (offset[axis] += chunking.extent[axis]) >= dataset.shape[axis] && axis > 0;
         --axis)
      offset[axis] = 0;
  }
  return chunks;
}

/// One batch of chunks is written while the next is encoded. `slots` is room that all datasets share.
void write_chunks(hid_t id, const Dataset& dataset, const Chunking& chunking, std::span<std::byte> slots) {
  const std::vector<Chunk> chunks = chunks_of(dataset, chunking);
  const std::size_t size = chunking.extent[chunking.axis] * chunking.slice_bytes + sizeof(std::uint32_t);
  const auto slot = [&](std::size_t i) { return slots.subspan(i % (2 * chunks_per_batch) * size, size); };
  const auto end_of = [&](std::size_t first) { return std::min(first + chunks_per_batch, chunks.size()); };
  const auto encode = [&](std::size_t first) {
    for (std::size_t i = first; i < end_of(first); ++i) chunks[i].encode(slot(i));
  };
  const auto write = [&](std::size_t first) {
    for (std::size_t i = first; i < end_of(first); ++i)
      check(H5Dwrite_chunk(id, H5P_DEFAULT, 0, chunks[i].offset.data(), size, slot(i).data()));
  };
  encode(0);
  for (std::size_t first = 0; first < chunks.size(); first += chunks_per_batch) {
    if (end_of(first) == chunks.size()) return write(first);
    run_beside([&] { write(first); }, [&] { encode(end_of(first)); });
  }
}

void write_dataset(hid_t file, const std::string& path, const Dataset& dataset, std::span<std::byte> slots) {
  const Handle properties = creation_properties(H5P_DATASET_CREATE);
  std::optional<Chunking> chunking;
  if (dataset.shape.empty()) {
    check(H5Pset_layout(properties, H5D_COMPACT));  // In the object's header, which is checksummed.
  } else if (dataset.size() > 0) {
    chunking.emplace(dataset);
    check(H5Pset_chunk(properties, static_cast<int>(dataset.shape.size()), chunking->extent.data()));
    check(H5Pset_fletcher32(properties));
  }
  const hid_t type = hdf5::native_type(dataset.type);
  Handle id(H5Dcreate2(file, path.c_str(), type, dataspace({dataset.shape.begin(), dataset.shape.end()}), H5P_DEFAULT,
                       properties, H5P_DEFAULT));
  write_attribute(id, "description", dataset.description);
  if (chunking) write_chunks(id, dataset, *chunking, slots);
  if (dataset.shape.empty()) check(H5Dwrite(id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, dataset.bytes.data()));
  id.close();
}

void write_contents(hid_t file, const Record& record) {
  std::set<std::string> groups;
  Buffer<std::byte> slots(2 * chunks_per_batch * (most_chunk_bytes + sizeof(std::uint32_t)));
  const Handle group_properties = creation_properties(H5P_GROUP_CREATE);
  for (const auto& [path, dataset] : record.datasets) {
    if (dataset.transient) continue;
    for (std::size_t slash = path.find('/', 1); slash != std::string::npos; slash = path.find('/', slash + 1)) {
      const auto [group, added] = groups.insert(path.substr(0, slash));
      if (added) Handle(H5Gcreate2(file, group->c_str(), H5P_DEFAULT, group_properties, H5P_DEFAULT)).close();
    }
    write_dataset(file, path, dataset, slots);
  }
  for (const auto& [path, attributes] : record.attributes) {
    if (path != "/" && !groups.contains(path)) continue;
    const Handle group(H5Gopen2(file, path.c_str(), H5P_DEFAULT));
    for (const auto& [name, value] : attributes) write_attribute(group, name, value);
  }
}

/// ext4 takes a third less time to fill blocks that it has already. The arrays are less than the file, so none is left
/// over. A failure is no matter: a full disk shows when it is written.
void reserve_blocks(const OutputFile& file, const Record& record) {
  constexpr off_t least_bytes = 1 << 22;
  off_t bytes = 0;
  for (const auto& [path, dataset] : record.datasets) bytes += dataset.transient ? 0 : std::ssize(dataset.bytes);
  if (bytes >= least_bytes) fallocate(file.descriptor(), FALLOC_FL_KEEP_SIZE, 0, bytes);
}

}  // namespace

void write_plain_hdf5(OutputFile& file, const Record& record) {
  const auto lock = hdf5::enter();
  try {
    const Handle access = hdf5::file_access();
    check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    Handle id(H5Fcreate(file.temporary_path().c_str(), H5F_ACC_TRUNC, creation_properties(H5P_FILE_CREATE), access));
    // HDF5 has truncated the file, so ext4 will flush it at its next close. Let that be now, while it is empty.
    close(open(file.temporary_path().c_str(), O_RDONLY | O_CLOEXEC));
    reserve_blocks(file, record);
    write_contents(id, record);
    check(H5Fflush(id, H5F_SCOPE_LOCAL));
    id.close();
  } catch (const hdf5::Failure& failure) {
    file.fail(failure.what());
  }
}

void write_record(OutputFile& file, const Record& record) {
  Record stamped = record;
  auto& root = stamped.attributes["/"];
  stamped.set_text("format", "subfield");
  stamped.set_text("software_version", software_version());
  root["format_version"].emplace<std::int64_t>(format_version);
  for (const auto& [name, value] :
       {std::pair{"stage_type", "convert"}, {"key", ""}, {"parameters", "{}"}, {"inputs", "{}"}})
    root.try_emplace(name, value);
  write_plain_hdf5(file, stamped);
  append_seal(file, stamped.text("key"));
}

void write_record(const std::filesystem::path& path, const Record& record) {
  OutputFile file(path);
  write_record(file, record);
  file.commit();
}

}  // namespace subfield
