#pragma once

#include <functional>
#include <set>

#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/number_type.h"

namespace subfield {

/// The properties of one element of a PLY file: their lines in the header, and their values.
class PlyElementWriter {
 public:
  /// The bytes of a row's numbers.
  using Numbers = std::function<std::string_view(int)>;

  /// With `sized_types`, integers are named as uint8, and not as uchar.
  PlyElementWriter(const char* name, int count, bool sized_types = false);

  /// A property for each column. Returns their names, as they had to be changed to be one word each, and unlike others.
  std::vector<std::string> add_scalars(const Dataset& table, std::vector<std::string> names);
  /// No row has more numbers than `longest`.
  void add_list(NumberType type, const std::string& name, std::size_t longest, Numbers numbers);

  const std::string& header() const { return header_; }
  int list_count() const;
  bool has_scalars() const { return list_count() < std::ssize(properties_); }

  void write_binary(OutputFile& file) const;
  void write_text(OutputFile& file) const;

 private:
  /// Scalars of one type that follow each other, or a list.
  struct Property {
    NumberType type;
    Numbers numbers;
    /// That of its length, if it is a list.
    std::optional<NumberType> length = {};
  };

  std::string unique_word(std::string name);

  std::string header_;
  int count_;
  bool sized_types_;
  std::set<std::string> names_;
  std::vector<Property> properties_;
};

}  // namespace subfield
