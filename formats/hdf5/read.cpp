#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "subfield/formats/hdf5/chunk_reader.h"
#include "subfield/formats/hdf5/handle.h"
#include "subfield/formats/hdf5/seal.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/number_type.h"
#include "subfield/formats/parts.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/within.h"

namespace subfield {
namespace {

using hdf5::check;
using hdf5::Handle;

std::optional<Attribute> read_attribute(hid_t id) {
  const Handle type(H5Aget_type(id));
  const Handle space(H5Aget_space(id));
  const hssize_t count = check(H5Sget_simple_extent_npoints(space));
  if (H5Tget_class(type) == H5T_INTEGER && count > 0) {
    std::vector<std::int64_t> values(count);
    check(H5Aread(id, H5T_NATIVE_INT64, values.data()));
    return H5Sget_simple_extent_ndims(space) == 0 ? Attribute(values[0]) : Attribute(values);
  }
  if (H5Tget_class(type) != H5T_STRING || count != 1) return std::nullopt;
  if (H5Tis_variable_str(type) <= 0) {
    std::string text(H5Tget_size(type), '\0');
    check(H5Aread(id, type, text.data()));
    return text.substr(0, text.find('\0'));
  }
  char* characters = nullptr;
  check(H5Aread(id, type, static_cast<void*>(&characters)));
  std::string text = characters != nullptr ? characters : "";
  H5free_memory(characters);
  return text;
}

/// Those that are text or integers.
std::map<std::string, Attribute> read_attributes(hid_t object) {
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5A_info_t*, void* out) -> herr_t {
    static_cast<std::vector<std::string>*>(out)->emplace_back(name);
    return 0;
  };
  check(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect, &names));
  std::map<std::string, Attribute> attributes;
  for (const std::string& name : names) {
    if (auto value = read_attribute(Handle(H5Aopen(object, name.c_str(), H5P_DEFAULT))))
      attributes[name] = std::move(*value);
  }
  return attributes;
}

/// What came from the user's file keeps its type. All else is widened to one of the three that stages work in.
NumberType type_to_read(hid_t stored, const std::string& path) {
  constexpr std::array users_groups{"/attributes/",
                                    "/materials/",
                                    "/asset/",
                                    "/decimation/original/attributes/",
                                    "/decimation/original/materials/",
                                    "/decimation/original/asset/"};
  if (std::any_of(users_groups.begin(), users_groups.end(),
                  [&](const char* group) { return path.starts_with(group); })) {
    for (const NumberType type : all_number_types) {
      if (H5Tequal(stored, hdf5::native_type(type)) > 0) return type;
    }
  }
  if (H5Tget_class(stored) == H5T_FLOAT) return NumberType::float64;
  const bool narrow = H5Tget_size(stored) < 4 || (H5Tget_size(stored) == 4 && H5Tget_sign(stored) == H5T_SGN_2);
  return narrow ? NumberType::int32 : NumberType::int64;
}

/// The name of a filter that the dataset needs and this HDF5 lacks, such as h5py's LZF; or empty.
std::string missing_filter(hid_t properties) {
  for (int i = 0; i < H5Pget_nfilters(properties); ++i) {
    std::array<char, 64> name{};
    const H5Z_filter_t filter =
        check(H5Pget_filter2(properties, i, nullptr, nullptr, nullptr, name.size(), name.data(), nullptr));
    if (H5Zfilter_avail(filter) <= 0) return name[0] != '\0' ? printable(name.data()) : std::to_string(filter);
  }
  return "";
}

/// Nothing for what is not numbers in this file, and for a dataset that is not ours and has none that we can read.
std::optional<Dataset> read_dataset(hid_t id, const std::string& path, const ReadOptions& options) {
  const Handle type(H5Dget_type(id));
  const Handle space(H5Dget_space(id));
  const Handle properties(H5Dget_create_plist(id));
  const H5T_class_t kind = H5Tget_class(type);
  if ((kind != H5T_FLOAT && kind != H5T_INTEGER) || H5Sget_simple_extent_type(space) == H5S_NULL ||
      H5Pget_layout(properties) == H5D_VIRTUAL || H5Pget_external_count(properties) != 0) {
    return std::nullopt;
  }
  std::vector<hsize_t> shape(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  Dataset dataset;
  dataset.shape.assign(shape.begin(), shape.end());
  dataset.type = type_to_read(type, path);
  auto attributes = read_attributes(id);
  if (const auto* description = std::get_if<std::string>(&attributes["description"]))
    dataset.description = *description;
  if (options.scalars_only && !shape.empty()) return dataset;

  auto bytes = static_cast<double>(dataset.number_bytes());
  for (const hsize_t extent : shape) bytes *= static_cast<double>(extent);
  const bool lacks_data = bytes > 0 && H5Dget_storage_size(id) == 0;
  const std::string filter = missing_filter(properties);
  const bool is_ours = !dataset.description.empty();
  if (!is_ours && (lacks_data || !filter.empty())) return std::nullopt;
  if (bytes > 1 << 20) require_memory(bytes, path);
  if (lacks_data) throw hdf5::Failure("it has a shape but no data");
  if (!filter.empty())
    throw InputError(fmt::format("{} is packed with the filter {}, which this HDF5 lacks; use gzip", path, filter));
  std::optional<Buffer<std::byte>> data = hdf5::read_plain_chunks(id, dataset);
  if (!data && !data.emplace(static_cast<std::size_t>(bytes)).empty())
    check(H5Dread(id, hdf5::native_type(dataset.type), H5S_ALL, H5S_ALL, H5P_DEFAULT, data->data()));
  dataset.bytes = std::move(*data);
  return dataset;
}

void check_format(const Record& record) {
  if (record.text("format") != "subfield")
    throw InputError("it is an HDF5 file, but not one of subfield's: its root has no format = \"subfield\"");
  const auto& root = record.attributes.at("/");
  const auto* version =
      root.contains("format_version") ? std::get_if<std::int64_t>(&root.at("format_version")) : nullptr;
  if (version == nullptr || *version < 1) throw InputError("it has no valid format_version");
  if (*version > format_version) {
    throw InputError(fmt::format("its format version {} is newer than this release reads ({}); upgrade subfield",
                                 *version, format_version));
  }
}

/// False if it is left out.
bool read_object(hid_t file, const std::string& path, const ReadOptions& options, Record& record) {
  const Handle object(H5Oopen(file, path.c_str(), H5P_DEFAULT));
  if (H5Iget_type(object) == H5I_GROUP) record.attributes[path] = read_attributes(object);
  if (H5Iget_type(object) != H5I_DATASET) return true;
  std::optional<Dataset> dataset = read_dataset(object, path, options);
  if (dataset) record.datasets[path] = std::move(*dataset);
  return dataset.has_value();
}

/// Nothing that is wrong with another program's data is a reason to refuse ours.
bool read_foreign_object(hid_t file, const std::string& path, const ReadOptions& options, Record& record) {
  try {
    return read_object(file, path, options, record);
  } catch (const std::runtime_error&) {
    return false;
  }
}

/// A file that `is_sealed` has only what we put there.
Record read_contents(hid_t file, bool is_sealed, const ReadOptions& options, std::string& place) {
  Record record;
  record.attributes["/"] = read_attributes(file);
  if (!options.any_format) check_format(record);
  std::vector<std::string> paths;
  const auto collect = [](hid_t, const char* name, const H5L_info_t* link, void* out) -> herr_t {
    if (link->type == H5L_TYPE_HARD) static_cast<std::vector<std::string>*>(out)->push_back(std::string("/") + name);
    return 0;
  };
  check(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, collect, &paths));
  std::sort(paths.begin(), paths.end());
  for (const std::string& path : paths) {
    place = " at " + path;
    const auto read = is_sealed || is_in_our_groups(path) ? read_object : read_foreign_object;
    if (!read(file, path, options, record) && options.skipped != nullptr) options.skipped->push_back(path);
  }
  return record;
}

Record read_unpacked(const Path& path, const ReadOptions& options) {
  std::string place;
  try {
    const std::optional<Seal> seal = read_seal(path);
    if (seal && !(options.scalars_only && seal->untouched) && !is_intact(path, *seal)) {
      throw InputError(fmt::format("it is damaged: bytes 0 to {} do not match their checksum", seal->size));
    }
    const auto lock = hdf5::enter();
    if (H5Fis_hdf5(path.c_str()) <= 0) throw InputError("it is not an HDF5 file: there is no signature at offset 0");
    const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));
    Record record = read_contents(file, seal.has_value(), options, place);
    haddr_t end = 0;
    check(H5Fget_eoa(file, &end));
    if (!seal && file_size(path) > end)
      throw InputError(fmt::format("it is damaged: the seal at offset {} is truncated or corrupt", end));
    return record;
  } catch (const hdf5::Failure& failure) {
    throw InputError(fmt::format("it is damaged{}: {}", place, failure.what()));
  }
}

}  // namespace

Record read_record(const std::filesystem::path& path, const ReadOptions& options) {
  require_readable(path);
  if (!is_gzipped(path)) return within(path.string(), [&] { return read_unpacked(path, options); });
  OutputFile unpacked(std::filesystem::temp_directory_path() / stem_of(path).append(".unpacked"));  // Never committed.
  unpacked.write(read_input(path));
  return within(path.string(), [&] { return read_unpacked(unpacked.temporary_path(), options); });
}

}  // namespace subfield
