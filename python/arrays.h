#pragma once

#include <pybind11/numpy.h>

#include "subfield/formats/record.h"

/// Between a record's datasets and NumPy's arrays.
namespace subfield::python {

/// Read-only. It keeps the dataset's memory alive.
pybind11::array view_of(const Dataset& dataset);

/// A copy, which Python cannot change while a call works on it. Throws InputError unless the array is contiguous, and
/// of a type that a dataset can have.
Dataset dataset_of(const pybind11::array& array);

/// For pickle.
pybind11::tuple state_of(const Record& record);
Record record_of_state(const pybind11::tuple& state);

}  // namespace subfield::python
