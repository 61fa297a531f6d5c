#pragma once

// A released include path. It only forwards.
#include "subfield/geometry/repair/polygon_soup.h"
