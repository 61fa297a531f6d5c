#pragma once

#include <stdexcept>

#include "subfield/formats/record.h"

/// A test reads a record through these. The record's own accessors answer a missing name with an empty optional or
/// vector, and those pass `EXPECT_LT`, any loop over them, and a comparison with another that is missing.
namespace subfield {

/// Throws, and so fails the test, if there is none.
inline double metric_of(const Record& record, const std::string& name) {
  const std::optional<double> value = record.metric(name);
  if (!value) throw std::out_of_range("the record has no metric " + name);
  return *value;
}

/// The dataset's numbers, flattened. Throws, and so fails the test, if there is no such dataset.
inline std::vector<double> numbers_of(const Record& record, const std::string& path) {
  if (!record.datasets.contains(path)) throw std::out_of_range("the record has no dataset " + path);
  return record.series(path);
}

}  // namespace subfield
