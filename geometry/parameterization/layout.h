#pragma once

#include <span>

#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

/// Translates the components' corners so that their boxes lie apart, in rows that fill about a square. `components` are
/// those of the mesh `levels` subdivisions up.
void lay_out_components(const Components& components, int levels, std::span<Complex> uv);

}  // namespace subfield
