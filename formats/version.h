#pragma once

/// @file
/// The release's number.

namespace subfield {

/// "major.minor.patch".
const char* software_version();

}  // namespace subfield
