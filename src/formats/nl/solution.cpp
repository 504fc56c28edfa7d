#include "formats/nl/solution.h"

#include <cmath>

#include <fmt/core.h>

namespace infimum::formats::nl {
namespace {

/// Clients take no fewer.
constexpr std::size_t kFewestOptions = 3;
/// The kinds of a real suffix.
constexpr int kOnObjective = 6, kOnProblem = 7;

void append_options(std::string& text, const Header& header, std::size_t values) {
  std::vector<std::int64_t> options = header.options;
  if (options.size() < kFewestOptions) options.resize(kFewestOptions);
  text += fmt::format("Options\n{}\n", options.size() + (header.bound_tolerance ? 2 : 0));
  for (const std::int64_t option : options) text += fmt::format("{}\n", option);
  text += fmt::format("{}\n0\n{}\n{}\n", header.constraints, header.variables, values);
  if (header.bound_tolerance) text += fmt::format("{}\n", *header.bound_tolerance);
}

void append_suffix(std::string& text, const Header& header, std::string_view name, double value) {
  if (!std::isfinite(value)) return;
  for (const int kind : {kOnObjective, kOnProblem}) {
    if (kind == kOnObjective && header.objectives == 0) continue;
    text += fmt::format("suffix {} 1 {} 0 0\n{}\n0 {}\n", kind, name.size() + 1, name, value);
  }
}

}  // namespace

int result_code(const Result& result) {
  const int limit = result.objective ? 400 : 470;
  // clang-format off
  switch (result.status) {
    case Status::optimal: return result.rigorous ? 0 : 1;
    case Status::infeasible: return result.rigorous ? 200 : 201;
    case Status::unbounded: return result.objective ? 300 : 350;
    case Status::interrupted: return limit + 1;
    case Status::time_limit: return limit + 2;
    case Status::node_limit: return limit + 4;
    case Status::memory_limit: return limit + 8;
    // Not 100, "solved but doubtful", which clients report as optimal.
    default: return limit + 20;
  }
  // clang-format on
}

std::string solution_text(const Header& header, const Result& result, std::string_view message) {
  std::string text = fmt::format("{}\n\n", message);
  append_options(text, header, result.objective ? result.x.size() : 0);
  if (result.objective) {
    for (const double value : result.x) text += fmt::format("{}\n", value);
  }
  text += fmt::format("objno 0 {}\n", result_code(result));
  if (!header.wants_suffixes) return text;
  append_suffix(text, header, "bestbound", result.bound);
  append_suffix(text, header, "absmipgap", result.gap());
  append_suffix(text, header, "relmipgap",
                result.gap() == 0 ? 0 : result.gap() / std::abs(result.objective.value_or(0)));
  return text;
}

}  // namespace infimum::formats::nl
