#include "subfield/formats/version.h"

namespace subfield {

const char* software_version() { return SUBFIELD_VERSION; }

}  // namespace subfield
