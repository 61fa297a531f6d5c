#pragma once

#include "subfield/formats/record.h"
#include "subfield/geometry/jobs/steps.h"

namespace subfield {

/// Stores the coarse surface and `/decimation`. That has the original surface too, with the attributes of `original`.
void put_decimated(Record& record, const steps::Decimated& decimated, const Record& original);
steps::Decimated get_decimated(const Record& record);

/// The record of the surface that was decimated, with its attributes.
Record get_original(const Record& record);

}  // namespace subfield
