#pragma once

#include "subfield/formats/field/table.h"
#include "subfield/formats/field/table_rows.h"

namespace subfield {

/// The second step of `plain_table`: leaves just the columns that are read, in the order in which they are read.
/// Throws InputError where the header and the rows allow two readings.
void choose_columns(TableRows& table, const std::string& name, const TableShape& shape,
                    std::vector<std::string>& notes);

}  // namespace subfield
