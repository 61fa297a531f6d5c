#pragma once

#include <functional>
#include <set>

#include "subfield/formats/io/files.h"

namespace subfield {

/// The files that are written beside an output, under names that the user did not choose: a material, its textures, the
/// arrays of an XDMF file, the frames of a series.
///
/// Such a name may be that of someone else's file. So we sign what we write, with a hash of its content and of its
/// output's name, and replace only a file whose signature holds. Where a name is taken, a number is added to it.
class SideOutputs {
 public:
  /// A signed file holds this once, in a comment within its first or last lines. `sign` fills it in.
  static constexpr std::string_view signature = "subfield-side-file 00000000000000000000000000000000";

  /// `is_spared` tells the files that are not to be written, whether they exist or not: inputs, and the outputs of
  /// others.
  SideOutputs(OutputFiles& files, Path output, std::function<bool(const Path&)> is_spared)
      : files_(files), output_(std::move(output)), is_spared_(std::move(is_spared)) {}

  const Path& output() const { return output_; }

  /// Gives the names of a set of files, for what is to be added to their stem: "", "_1", "_2" and so on.
  using Naming = std::function<std::vector<std::string>(const std::string&)>;
  /// The first set of names of which each is free, or that of our own file.
  std::vector<std::string> choose_names(const Naming& naming);
  /// Starts the file of a chosen name. It must be given a `signature`.
  OutputFile& add(const std::string& name);

  /// Writes an image, and returns the name that it got. It cannot be signed, so no file is replaced; but one that has
  /// the same bytes is taken as it is.
  std::string add_image(const Path& name, std::string_view bytes);

  /// The same for a PNG that was made for this output. It is signed, and so takes the place of the last run's.
  std::string add_own_png(const Path& name, std::string_view bytes);

  /// Once all are written.
  void sign();

  /// For the user: which names were taken, and what was written instead.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  Path path_of(const std::string& name) const { return output_.parent_path() / name; }
  bool is_reserved(const Path& path) const;
  bool is_replaceable(const Path& path) const;
  void note_detour(const std::string& taken, const std::string& chosen);

  OutputFiles& files_;
  Path output_;
  std::function<bool(const Path&)> is_spared_;
  /// The chosen names at which we found a file of ours. Any other must still be free when it is committed.
  std::set<std::string> replaced_;
  std::vector<OutputFile*> to_sign_;
  std::vector<std::string> notes_;
};

}  // namespace subfield
