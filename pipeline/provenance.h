#pragma once

#include "subfield/formats/results/provenance.h"
#include "subfield/pipeline/plan.h"

namespace subfield {

Json json_of(const Parameters& parameters);

/// Gives the result of the job's stage `index` its root attributes: what it was made from, what the stage told, and the
/// files that it wrote.
void describe_origin(Record& record, const Job& job, const Plan& plan, int index, const StageContext& context);

}  // namespace subfield
