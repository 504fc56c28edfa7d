// The command line, from its words to its exit code.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include <infimum/model.h>
#include <infimum/options.h>

namespace infimum::app {

using Solver = std::function<Result(const Model&, const Options&)>;

/// Takes the words after the program's name, and reports any failure itself.
int run_command(std::span<const std::string_view> words, const Solver& solver);

}  // namespace infimum::app
