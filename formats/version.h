#pragma once

namespace subfield {

/// "major.minor.patch".
const char* software_version();

}  // namespace subfield
