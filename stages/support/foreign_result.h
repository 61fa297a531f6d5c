#pragma once

#include "subfield/pipeline/stage.h"

namespace subfield {

/// What a result is to have besides its mesh. A map comes with a field.
struct GivenKinds {
  bool field = false;
  bool map = false;
  bool quads = false;
};

/// The result of a stage, from what another program has `written` for it: that may be a few arrays, or an edited copy
/// of an input's file.
///
/// It must have the arrays of the last of its kinds, and takes the others that it lacks from the first input. All that
/// follows from those is computed anew. Of the rest, what the program has added is kept, and what it has only copied is
/// not. Throws InputError for an array that is missing, of a wrong shape or not finite.
Record adopt_result(StageContext& context, const Record& written, GivenKinds kinds);

}  // namespace subfield
