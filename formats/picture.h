#pragma once

/// @file
/// A released include path. It only forwards.
#include "subfield/formats/picture/options.h"
