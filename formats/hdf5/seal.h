#pragma once

#include <optional>
#include <string>

#include "subfield/formats/io/files.h"

namespace subfield {

/// A few bytes after the end of the HDF5 data, which HDF5 ignores: the stage's key, and a hash of all that precedes.
/// HDF5's own checksums leave out its text heap and its chunk index, where damage can hang the library; and the key can
/// be read without opening the file as HDF5.
/// A program that edits the file drops the seal, and such a file is still read.
struct Seal {
  std::string key;
  /// The whole seal, and the number of bytes before it.
  std::string line;
  std::uint64_t size = 0;
  /// Whether the file's modification time is still the one that it was sealed with.
  bool untouched = false;
};

void append_seal(OutputFile& file, const std::string& key);

std::optional<Seal> read_seal(const Path& path);

/// Reads the whole file.
bool is_intact(const Path& path, const Seal& seal);

}  // namespace subfield
