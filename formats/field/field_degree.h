#pragma once

#include "subfield/formats/io/files.h"

namespace subfield {

/// The N of a .rawfield, .rosy or .h5 file, packed or not, from its start alone. 4 if that does not tell.
int foresee_degree(const Path& path);

}  // namespace subfield
