#pragma once

#include <stdexcept>

namespace infimum {

/// A mistake in a model, a file or an option. The message names the place and the cause. A model that has no
/// solution is no error: that is a `Status`.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The time limit or an interrupt came while a model was being read.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace infimum
