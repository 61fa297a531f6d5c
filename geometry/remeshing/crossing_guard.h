#pragma once

#include <span>

#include "subfield/geometry/remeshing/contacts.h"
#include "subfield/geometry/remeshing/editable_mesh.h"

namespace subfield {

/// Keeps a mesh from passing through itself while it is edited, except near the contacts that its input has.
class CrossingGuard {
 public:
  /// The mesh is compact. A crossing is the input's own if that has a contact within `reach`. The input's tree must
  /// outlive it.
  CrossingGuard(const EditableMesh& mesh, const NearestPoint& input, double reach);

  /// For the same mesh, once it is compact again.
  void start_anew(const EditableMesh& mesh) { index_ = Index(mesh); }

  /// Whether the faces `replaced` may become these triangles, in order; any further ones vanish. If so, it expects them
  /// to.
  bool admits(const EditableMesh& mesh, std::span<const int> replaced, std::span<const Triangle> triangles);

  /// The mesh's next new face is a part of this one.
  void note_split(int f);

 private:
  /// Finds the faces near a place, however they have changed since the start.
  struct Index {
    explicit Index(const EditableMesh& mesh);

    /// Over the faces at the start. Each stands for all that have become of it.
    NearestPoint tree;
    /// Per face: the one of the tree that stands for it, and the next for which that does, or -1.
    std::vector<int> ancestors;
    std::vector<int> next_parts;
  };

  Index index_;
  Contacts contacts_;
  double reach_;
};

}  // namespace subfield
