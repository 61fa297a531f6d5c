#pragma once

#include "subfield/formats/attributes/labels.h"
#include "subfield/geometry/jobs/observer.h"
#include "subfield/geometry/jobs/results.h"

namespace subfield {

/// Names, to the observer and in the record, the groups that were merged and those that have missed their areas.
void report_groups(Record& record, const QuadResult& quads, const FaceLabels& names, const Observer& observer);

}  // namespace subfield
