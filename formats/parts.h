#pragma once

#include "subfield/formats/record.h"

namespace subfield {

/// What a record may hold. docs/hdf5.md has the layout of each.
enum class Part {
  mesh,
  creases,
  corners,
  unwrapped,
  source,
  input,
  polygons,
  attributes,
  materials,
  asset,
  field,
  vectors,
  matching,
  singularities,
  grid,
  map,
  quads,
  decimation,
  operators,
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

}  // namespace subfield
