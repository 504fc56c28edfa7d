// The protocol by which AMPL, Pyomo and JuMP call a solver: `infimum STUB -AMPL [KEY=VALUE...]` reads STUB.nl
// and answers in STUB.sol.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <infimum/result.h>

#include "arguments.h"

namespace infimum::app {

/// True if the words hold -AMPL, or are -=.
bool is_ampl_call(std::span<const std::string_view> words);

/// Options come from the variable infimum_options and then from the words. Throws `Error` for bad usage.
Arguments parse_ampl_arguments(std::span<const std::string_view> words);

std::string ampl_options_text();

/// Writes the .sol file beside the .nl file, and returns the message in it.
std::string write_solution(const std::string& nl_path, const Result& result);

}  // namespace infimum::app
