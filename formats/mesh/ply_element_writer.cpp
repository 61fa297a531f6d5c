#include "subfield/formats/mesh/ply_element_writer.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/mesh/ply_header.h"

namespace subfield {

PlyElementWriter::PlyElementWriter(const char* name, int count, bool sized_types)
    : header_(fmt::format("element {} {}\n", name, count)), count_(count), sized_types_(sized_types) {}

std::vector<std::string> PlyElementWriter::add_scalars(const Dataset& table, std::vector<std::string> names) {
  // meshio knows these two types only by their sizes.
  const bool by_size =
      !is_real(table.type) && (sized_types_ || table.type == NumberType::int8 || table.type == NumberType::uint16);
  for (std::string& name : names) {
    name = unique_word(name);
    header_ += fmt::format("property {} {}\n", by_size ? name_of(table.type) : ply_name_of(table.type), name);
  }
  const std::string_view all(reinterpret_cast<const char*>(table.bytes.data()), table.bytes.size());
  const std::size_t size = width_of(table) * size_of(table.type);
  properties_.push_back(
      {table.type, [owner = table.bytes.owner(), all, size](int row) { return all.substr(row * size, size); }});
  return names;
}

void PlyElementWriter::add_list(NumberType type, const std::string& name, std::size_t longest, Numbers numbers) {
  const NumberType length = longest <= UINT8_MAX ? NumberType::uint8 : NumberType::int32;
  header_ += fmt::format("property list {} {} {}\n", ply_name_of(length), ply_name_of(type), unique_word(name));
  properties_.push_back({type, std::move(numbers), length});
}

int PlyElementWriter::list_count() const {
  return static_cast<int>(std::ranges::count_if(properties_, [](const Property& p) { return p.length.has_value(); }));
}

void PlyElementWriter::write_binary(OutputFile& file) const {
  write_rows(file, count_, [&](int i, RowBuffer& row) {
    for (const auto& [type, numbers, length] : properties_) {
      const std::string_view bytes = numbers(i);
      if (length == NumberType::uint8) row.binary(static_cast<std::uint8_t>(bytes.size() / size_of(type)));
      if (length == NumberType::int32) row.binary(static_cast<int>(bytes.size() / size_of(type)));
      row << bytes;
    }
  });
}

void PlyElementWriter::write_text(OutputFile& file) const {
  write_rows(file, count_, [&](int i, RowBuffer& row) {
    std::string_view gap;
    for (const Property& property : properties_) {
      const std::string_view bytes = property.numbers(i);
      if (property.length) row << std::exchange(gap, " ") << static_cast<int>(bytes.size() / size_of(property.type));
      with_number_type(property.type, [&](auto number) {
        for (std::size_t at = 0; at < bytes.size(); at += sizeof(number)) {
          std::memcpy(&number, &bytes[at], sizeof(number));
          (row << std::exchange(gap, " ")).number(number);
        }
      });
    }
    row << '\n';
  });
}

std::string PlyElementWriter::unique_word(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c <= ' ' || c == '#' || c == '\\'; }, '_');
  while (!names_.insert(name).second) name += '_';
  return name;
}

}  // namespace subfield
