#pragma once

#include <memory>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Finds the point of a surface that is nearest to any other. Safe to query from several threads.
class NearestPoint {
 public:
  explicit NearestPoint(const TriangleMesh& mesh);
  NearestPoint(const NearestPoint&) = delete;
  NearestPoint& operator=(const NearestPoint&) = delete;
  ~NearestPoint();

  struct Hit {
    Vec3 point;
    int face = 0;
  };
  Hit find(const Vec3& query) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace subfield
