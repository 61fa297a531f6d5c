#pragma once

#include "subfield/formats/io/files.h"
#include "subfield/formats/record.h"

namespace subfield {

/// Fills an empty file with the record's datasets and attributes as they are, and no seal.
void write_plain_hdf5(OutputFile& file, const Record& record);

/// Fills an empty file with the record as a subfield file: with the format's root attributes, and sealed.
void write_record(OutputFile& file, const Record& record);

}  // namespace subfield
