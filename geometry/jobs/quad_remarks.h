#pragma once

#include "subfield/geometry/jobs/quad_conforming.h"

namespace subfield {

/// The notes and warnings on the quads that were kept, of which about `count` were asked for.
void tell_of_quads(const ConformingQuads& quads, const LinedInput& input, const QuadOptions& options, int count,
                   const Observer& observer);

}  // namespace subfield
