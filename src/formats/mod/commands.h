#pragma once

#include <vector>

#include "formats/mod/evaluator.h"

namespace infimum::formats::mod {

/// The objective that an `objective` command chose.
struct Choice {
  const Declaration* objective = nullptr;
  std::vector<Atom> key;
};

/// Runs the commands in their order, and then holds the data against its declarations and the checks.
Choice run_commands(Program& program, Evaluator& evaluator);

}  // namespace infimum::formats::mod
