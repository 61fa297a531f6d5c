#pragma once

#include <algorithm>

#include "subfield/formats/attributes/attributes.h"

/// Materials, groups and objects: names that runs of faces have in common.
namespace subfield {

/// Collects one kind of label while a file is read.
class LabelRuns {
 public:
  /// The faces from `first_face` on have this name; none if it is empty.
  void start(int first_face, std::string_view name);

  /// How many names there are.
  std::size_t size() const { return names_.size(); }
  /// Adds nothing if no face has a name.
  void add_to(MeshAttributes& attributes, const std::string& kind, int face_count) const;

 private:
  std::vector<std::string> names_;
  std::map<std::string, int> numbers_;
  /// The first face of each, and its label.
  std::vector<std::pair<int, int>> runs_;
};

/// One kind of label, for a writer.
class FaceLabels {
 public:
  /// Empty if the attributes have none of this kind.
  FaceLabels(const MeshAttributes& attributes, const std::string& kind);

  bool empty() const { return numbers_.empty(); }
  /// -1 for none.
  int number(int face) const { return face < 0 || empty() ? -1 : std::max(-1, numbers_[face]); }
  bool changes_at(int face) const { return number(face) != number(face - 1); }
  /// A number that has no name gets one, such as "group_7".
  std::string name(int number) const;

 private:
  std::string kind_;
  SharedArray<int> numbers_;
  std::vector<std::string> names_;
};

/// The same, and it takes them from the attributes.
FaceLabels take_labels(MeshAttributes& attributes, const std::string& kind);

/// A name from a file, as UTF-8 on one line.
std::string label_text(std::string_view name);

}  // namespace subfield
