#include "arguments.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>
#include <infimum/error.h>

namespace infimum::app {
namespace {

/// The flags that shape the output and not the solve.
constexpr std::array kOutputFlags = {
    OptionDescription{"json", "", "", "Print the result as one JSON object"},
    OptionDescription{"report", "FILE", "", "Also write the result as a self-contained HTML page"},
    OptionDescription{"quiet", "", "", "Print no progress, notes or warnings"},
};

std::vector<OptionDescription> all_flags() {
  std::vector<OptionDescription> flags = describe_options();
  flags.insert(flags.end(), kOutputFlags.begin(), kOutputFlags.end());
  return flags;
}

OptionDescription find_flag(std::string_view written) {
  std::string name(written);
  std::ranges::replace(name, '_', '-');
  std::string known;
  for (const OptionDescription& flag : all_flags()) {
    if (name.starts_with("--") && name.substr(2) == flag.name) return flag;
    known.append(known.empty() ? "--" : ", --").append(flag.name);
  }
  throw Error(fmt::format("there is no option '{}'; the options are {}", written, known));
}

/// Takes `--flag`, `--flag=value` or `--flag value` off the front of the words.
void take_flag(std::span<const std::string_view>& words, Arguments& arguments) {
  const std::string_view word = words.front();
  words = words.subspan(1);
  const std::size_t equals = word.find('=');
  const OptionDescription flag = find_flag(word.substr(0, equals));
  std::string_view value = "on";
  if (equals != std::string_view::npos) {
    if (flag.value_name.empty()) throw Error(fmt::format("option {} takes no value", flag.name));
    value = word.substr(equals + 1);
  } else if (!flag.value_name.empty()) {
    if (words.empty() || words.front().starts_with("--"))
      throw Error(fmt::format("option {0} needs a value: write --{0} {1}", flag.name, flag.value_name));
    value = words.front();
    words = words.subspan(1);
  }

  if (flag.name == "json") {
    arguments.json = true;
  } else if (flag.name == "report") {
    arguments.report = value;
  } else if (flag.name == "quiet") {
    arguments.quiet = true;
  } else {
    arguments.options.set(flag.name, value);
  }
}

Command command_named(std::string_view word) {
  if (word == "solve") return Command::solve;
  if (word == "inspect") return Command::inspect;
  if (word == "help") return Command::help;
  if (word.find('.') != std::string_view::npos)
    throw Error(fmt::format("'{0}' is not a command; to solve it, write: infimum solve {0}", word));
  throw Error(fmt::format("'{}' is not a command; the commands are solve and inspect", word));
}

}  // namespace

Arguments parse_arguments(std::span<const std::string_view> words) {
  Arguments arguments;
  std::vector<std::string_view> operands;
  while (!words.empty()) {
    const std::string_view word = words.front();
    if (word == "--help" || word == "-h" || word == "-?") return arguments;
    if (word == "--version" || word == "-v") {
      arguments.command = Command::version;
      return arguments;
    }
    if (word == "--") {
      operands.insert(operands.end(), words.begin() + 1, words.end());
      break;
    }
    if (word.starts_with('-') && word != "-") {
      take_flag(words, arguments);
    } else {
      operands.push_back(word);
      words = words.subspan(1);
    }
  }

  if (operands.empty()) throw Error("no command: write infimum solve MODEL, or see infimum --help");
  arguments.command = command_named(operands[0]);
  if (arguments.command == Command::help) return arguments;
  if (operands.size() < 2) throw Error(fmt::format("no model: write infimum {} MODEL", operands[0]));
  if (arguments.report && arguments.command != Command::solve) throw Error("option report is for solve");
  arguments.model = operands[1];
  arguments.data.assign(operands.begin() + 2, operands.end());
  return arguments;
}

std::string help_text() {
  std::string text = R"(Infimum finds the global optimum of a nonlinear model, and proves it.

Usage: infimum solve MODEL [DATA...] [OPTION...]
  or:  infimum inspect MODEL [DATA...] [OPTION...]
  or:  infimum STUB -AMPL [KEY=VALUE...]

MODEL is a .mod file, with any .dat files after it, or an .nl file; - reads standard input.

Commands:
  solve                Print the best point, and a proven bound on the optimum
  inspect              Print the model's size and structure, and the method that would run

Options:
)";
  for (const OptionDescription& flag : all_flags()) {
    text += fmt::format("  {:<19}  {}\n", fmt::format("--{} {}", flag.name, flag.value_name), flag.help);
    if (!flag.default_value.empty()) text += fmt::format("{:23}(default: {})\n", "", flag.default_value);
  }
  return text + R"(  -h, --help           Print this text
  -v, --version        Print the version

Exit status:
  0                    Optimal, infeasible or unbounded
  1                    An internal error
  2                    Bad input or usage
  3                    Stopped or stalled; the best point and bound so far are printed
)";
}

}  // namespace infimum::app
