#include "ampl.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include <fmt/core.h>
#include <infimum/error.h>
#include <infimum/solve.h>

#include "formats/files.h"
#include "formats/nl/solution.h"
#include "report/text.h"

namespace infimum::app {
namespace {

constexpr std::string_view kExtension = ".nl";

bool is_ampl_flag(std::string_view word) { return word.starts_with("-AMPL"); }

/// Sets options from text such as `rel_gap=1e-4 threads 2 checkpoint="my run"`.
void set_options(std::string_view text, Options& options) {
  const auto take_word = [&text] {
    constexpr std::string_view kSeparators = " \t\r\n=\"'";
    text.remove_prefix(std::min(text.find_first_not_of(kSeparators), text.size()));
    const std::string_view word = text.substr(0, text.find_first_of(kSeparators));
    text.remove_prefix(word.size());
    return word;
  };
  const auto take_value = [&] {
    const bool quoted = text.starts_with("=\"") || text.starts_with("='");
    const std::size_t end = quoted ? text.find(text[1], 2) : std::string_view::npos;
    if (end == std::string_view::npos) return take_word();
    return std::exchange(text, text.substr(end + 1)).substr(2, end - 2);
  };
  for (std::string_view key = take_word(); !key.empty(); key = take_word()) options.set(key, take_value());
}

formats::nl::Header header_of(const std::string& path) {
  const Options unlimited;
  formats::Input input(unlimited);
  formats::nl::Cursor cursor(input.open(path));
  try {
    return formats::nl::read_header(cursor);
  } catch (const formats::Mistake& mistake) {
    throw Error(input.describe(mistake));
  }
}

std::string message_of(const Result& result) {
  std::string text = fmt::format("Infimum {}: {}\n", version(), verdict(result));
  text += to_string(result.status);
  // JuMP knows a point at a time limit by these words alone.
  if (result.status == Status::time_limit && result.objective) text += " (time limit, feasible solution)";
  if (result.objective) text += fmt::format("; objective {}", *result.objective);
  if (std::isfinite(result.bound)) text += fmt::format("; bound {}", result.bound);
  if (std::isfinite(result.gap())) text += fmt::format("; gap {:.2g}", result.gap());
  text += fmt::format("; nodes {}{}", result.nodes, result.rigorous ? "" : "; not rigorous");
  for (const std::string& name : result.conflict)
    text += (&name == result.conflict.data() ? "\nin conflict: " : ", ") + name;
  for (const std::string& warning : result.warnings) text += "\nwarning: " + warning;
  // An empty line would end the message.
  text.erase(std::unique(text.begin(), text.end(), [](char a, char b) { return a == '\n' && b == '\n'; }),
             text.end());
  return text;
}

}  // namespace

bool is_ampl_call(std::span<const std::string_view> words) {
  return std::ranges::any_of(words, is_ampl_flag) || (words.size() == 1 && words[0] == "-=");
}

Arguments parse_ampl_arguments(std::span<const std::string_view> words) {
  Arguments arguments;
  arguments.command = words[0] == "-=" ? Command::ampl_options : Command::ampl;
  if (arguments.command == Command::ampl_options) return arguments;
  std::string settings;
  for (const std::string_view word : words) {
    if (is_ampl_flag(word)) continue;
    if (arguments.model.empty()) {
      arguments.model = word;
    } else {
      settings.append(word).append(" ");
    }
  }
  if (arguments.model.empty()) throw Error("no model: write infimum STUB -AMPL, for the file STUB.nl");
  const std::string extended = arguments.model + std::string(kExtension);
  if (!arguments.model.ends_with(kExtension) || formats::file_exists(extended)) arguments.model = extended;
  if (const char* variable = std::getenv("infimum_options")) set_options(variable, arguments.options);
  set_options(settings, arguments.options);
  return arguments;
}

std::string ampl_options_text() {
  std::string text;
  for (const OptionDescription& option : describe_options()) {
    std::string key(option.name);
    std::ranges::replace(key, '-', '_');
    text += fmt::format("{:<20} {} (default: {})\n", key, option.help, option.default_value);
  }
  return text;
}

std::string write_solution(const std::string& nl_path, const Result& result) {
  const std::string message = message_of(result);
  formats::write_file(nl_path.substr(0, nl_path.size() - kExtension.size()) + ".sol",
                      formats::nl::solution_text(header_of(nl_path), result, message));
  return message + '\n';
}

}  // namespace infimum::app
