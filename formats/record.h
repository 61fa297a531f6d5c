#pragma once

/// @file
/// The content of a stage's HDF5 file, and reading and writing that.

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "subfield/geometry/array.h"

namespace subfield {

/// The newest layout that this release writes and reads.
inline constexpr int format_version = 1;

/// An array's extent along each axis.
using Shape = std::vector<std::size_t>;

/// A row-major array of numbers that shares its memory with whatever it was made from.
struct Dataset {
  /// Those after `int64` occur only among attributes and materials, where arrays keep the type of the user's file.
  enum class Type { float64, int32, int64, float32, int8, uint8, int16, uint16, uint32, uint64 };

  /// Of each number.
  Type type = Type::float64;
  /// Empty for a scalar.
  Shape shape;
  /// Empty if only the shape was read.
  SharedArray<std::byte> bytes;
  /// What it holds, for people to read.
  std::string description;
  /// A transient array can be derived from the others: it passes between stages, and is not written.
  bool transient = false;

  /// `values` holds numbers of type `Number`, or plain structures of them.
  template <class Number, class T>
  static Dataset of(const SharedArray<T>& values, Shape shape, std::string description) {
    const Type type = std::is_same_v<Number, double> ? Type::float64 : sizeof(Number) == 4 ? Type::int32 : Type::int64;
    return {
        type, std::move(shape), {values.owner(), std::as_bytes(std::span<const T>(values))}, std::move(description)};
  }

  /// How many numbers it has.
  std::size_t size() const;
  /// The size of one of them.
  std::size_t number_bytes() const;
  /// Entry `i`, whatever the type.
  double number(std::size_t i) const;

  /// Part `i` along the first axis.
  Dataset slice(std::size_t i) const;

  /// The numbers, or structures of them. The type must be the dataset's.
  template <class T>
  SharedArray<T> as() const {
    return {bytes.owner(), {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)}};
  }
};

/// A text, a whole number, or a list of those numbers.
using Attribute = std::variant<std::string, std::int64_t, std::vector<std::int64_t>>;

/// What one HDF5 file holds, and what passes from stage to stage: datasets and group attributes, by absolute path.
class Record {
 public:
  /// Stands for any extent in a shape.
  static constexpr std::size_t any = SIZE_MAX;

  /// By path, such as "/mesh/faces".
  std::map<std::string, Dataset> datasets;
  /// By the group's path, and then by name.
  std::map<std::string, std::map<std::string, Attribute>> attributes;

  /// Whether there is a dataset at `path`, or below it.
  bool has(const std::string& path) const;
  /// Throws InputError unless the dataset is there with this shape. Numbers of another type are converted.
  Dataset require(const std::string& path, Dataset::Type type, const Shape& shape) const;
  /// Shares everything at and below `path` of `other`.
  void copy(const Record& other, const std::string& path);

  /// Shares everything below the group `from` of `other`, as below the group `to`. The root is the empty name.
  void copy_below(const Record& other, const std::string& from, const std::string& to);
  /// Removes everything at and below `path`.
  void erase(const std::string& path);

  /// An attribute of a group, if it is there and is a text.
  std::optional<std::string> group_text(const std::string& group, const std::string& name) const;
  /// A root attribute; empty if there is none.
  std::string text(const std::string& name) const { return group_text("/", name).value_or(""); }
  /// Sets one.
  void set_text(const std::string& name, std::string value) { attributes["/"][name] = std::move(value); }

  /// Sets a real number below `/metrics`.
  void set_metric(const std::string& name, double value, std::string description);
  /// Sets a whole number there.
  void set_count(const std::string& name, std::int64_t value, std::string description);
  /// Either kind, if it is there.
  std::optional<double> metric(const std::string& name) const;
  /// Shares one of `other`, if that has it.
  void copy_metric(const Record& other, const std::string& name) { copy(other, "/metrics/" + name); }
  /// By name, without "/metrics/".
  std::map<std::string, Dataset> metrics() const;

  /// Sets a dataset of one axis.
  void set_series(const std::string& path, std::vector<double> values, std::string description);
  /// Any dataset's numbers, flattened; none if it is absent.
  std::vector<double> series(const std::string& path) const;
};

/// A scalar dataset's value for people to read: whole if it is a count, else to four digits.
std::string format_metric(const Dataset& metric);

/// The options of `read_record`.
struct ReadOptions {
  /// Read the shapes of arrays and not their numbers, and so leave their checksums unchecked.
  bool scalars_only = false;
  /// If given, it gets the paths of the datasets that another program added and that are left out, as they are not
  /// numbers, hold no data or cannot be read.
  std::vector<std::string>* skipped = nullptr;
  /// Take any HDF5 file, also one whose root does not say that it is subfield's.
  bool any_format = false;
};

/// Throws InputError, naming the file and the cause, if it is foreign, damaged or of a newer format version.
Record read_record(const std::filesystem::path& path, const ReadOptions& options = {});

/// Writes under a temporary name, then renames.
void write_record(const std::filesystem::path& path, const Record& record);

}  // namespace subfield
