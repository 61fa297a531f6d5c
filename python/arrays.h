#pragma once

#include <pybind11/pybind11.h>

#include "subfield/formats/record.h"

/// Between a record's datasets and NumPy's arrays. It goes by Python's buffers and NumPy's own functions.
/// <pybind11/numpy.h> reads NumPy's structs, and before its version 2.12 misreads those of NumPy 2.
namespace subfield::python {

/// The class that lends a dataset's memory to its views.
void define_memory(pybind11::module_& module);

bool is_array(pybind11::handle object);

/// Read-only. It keeps the dataset's memory alive.
pybind11::object view_of(const Dataset& dataset);

/// A copy, which Python cannot change while a call works on it. Throws InputError unless the array is contiguous, and
/// of a type that a dataset can have.
Dataset dataset_of(pybind11::handle array);

/// For pickle.
pybind11::tuple state_of(const Record& record);
Record record_of_state(const pybind11::tuple& state);

}  // namespace subfield::python
