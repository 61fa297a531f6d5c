#pragma once

/// @file
/// A released include path. It only forwards.
#include "subfield/geometry/repair/polygon_soup.h"
