#pragma once

/// @file
/// A released include path. It only forwards.
#include "subfield/geometry/integrability/curl_removal.h"
