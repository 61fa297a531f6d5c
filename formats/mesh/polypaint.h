#pragma once

#include "subfield/formats/attributes/codec.h"

namespace subfield {

/// The colours that ZBrush writes into an OBJ file as comments. After `#MRGB`, each vertex in turn has eight
/// hexadecimal digits: its mask, red, green and blue.
class Polypaint {
 public:
  /// The text has no statement, and mostly no comment either.
  void read_comments(std::string_view text) {
    if (text.size() > mark.size()) read_lines(text);
  }

  /// As `color`, and as `mask` if that varies.
  void add_to(ParsedMesh& mesh) const;

 private:
  static constexpr std::string_view mark = "#MRGB ";

  void read_lines(std::string_view text);

  std::vector<std::uint32_t> entries_;
  bool is_damaged_ = false;
};

}  // namespace subfield
