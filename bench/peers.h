#pragma once

#include <string>

#include "subfield/geometry/mesh/triangle_mesh.h"

/// CGAL's versions of our work. Each returns its number of faces.
namespace subfield::peers {

std::size_t cgal_loop(const TriangleMesh& cage, int levels);
/// To a polygon soup.
std::size_t cgal_parse_obj(const std::string& path);
/// To a Surface_mesh.
std::size_t cgal_read_obj(const std::string& path);

}  // namespace subfield::peers
