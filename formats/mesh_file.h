#pragma once

/// @file
/// A released include path. It only forwards.
#include "subfield/formats/mesh/mesh_file.h"
