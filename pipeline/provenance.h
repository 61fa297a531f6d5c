#pragma once

#include "subfield/pipeline/plan.h"

namespace subfield {

/// Gives the result of the job's stage `index` its root attributes: what it was made from, what the stage told, and the
/// files that it wrote.
void put_provenance(Record& record, const Job& job, const Plan& plan, int index, const StageContext& context);

}  // namespace subfield
