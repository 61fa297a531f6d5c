#pragma once

/// @file
/// A released include path. It only forwards.
#include "subfield/formats/field/field_file.h"
