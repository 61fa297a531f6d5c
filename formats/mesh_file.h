#pragma once

// A released include path. It only forwards.
#include "subfield/formats/mesh/mesh_file.h"
