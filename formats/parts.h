#pragma once

#include <string_view>

#include "subfield/formats/record.h"

namespace subfield {

/// What a record may hold. docs/hdf5.md has the layout of each.
enum class Part {
  mesh,
  creases,
  corners,
  unwrapped,
  catmull_clark,
  source,
  input,
  polygons,
  attributes,
  materials,
  asset,
  cad,
  field,
  vectors,
  matching,
  singularities,
  grid,
  map,
  atlas,
  quads,
  quad_uvs,
  streamlines,
  decimation,
  operators,
  operands,
  hodge,
  spectrum,
  advection,
  transport,
  convergence
};

const char* path_of(Part part);

/// For a message, such as "the UV parameterization".
const char* words_for(Part part);

inline bool has(const Record& record, Part part) { return record.has(path_of(part)); }

/// Whether the first is the second, or lies in it.
bool lies_in(Part part, Part whole);

/// Other programs may add to a file whatever they like outside these groups.
bool is_in_our_groups(std::string_view path);

}  // namespace subfield
