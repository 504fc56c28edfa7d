// The command line, as data. The solver's flags come from `describe_options`, and `Options::set` reads their
// values, so a new option needs no line here.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <infimum/options.h>

namespace infimum::app {

enum class Command : std::uint8_t { solve, inspect, help, version, ampl, ampl_options };

struct Arguments {
  Command command = Command::help;
  std::string model;
  std::vector<std::string> data;
  Options options;
  std::optional<std::string> report;
  bool json = false;
  bool quiet = false;
};

/// Takes the words after the program's name. Throws `Error` for bad usage.
Arguments parse_arguments(std::span<const std::string_view> words);

std::string help_text();

}  // namespace infimum::app
