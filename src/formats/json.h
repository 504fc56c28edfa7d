// Results for programs to read. Numbers round-trip; a value that is missing or infinite is null.
#pragma once

#include <string>

#include <infimum/solve.h>

namespace infimum {

/// One object on one line.
std::string to_json(const Model& model, const Result& result);
std::string to_json(const Inspection& inspection);

}  // namespace infimum
