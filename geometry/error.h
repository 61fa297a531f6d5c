#pragma once

/// @file
/// The exceptions.

#include <stdexcept>

namespace subfield {

/// Base of every exception that the library throws on purpose. `what()` is fit to show to a user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A mesh, a field, a file or an option that cannot be used as given.
class InputError : public Error {
 public:
  using Error::Error;
};

/// An input that is too large for the memory that this process may use. With more, it could succeed.
class MemoryError : public InputError {
 public:
  using InputError::InputError;
};

/// A factorization that broke down, or an iteration that ran out of steps.
class SolverError : public Error {
 public:
  using Error::Error;
};

}  // namespace subfield
