#include "methods/semi_infinite/witness.h"

#include <algorithm>

#include "methods/semi_infinite/existence.h"
#include "methods/semi_infinite/substitute.h"
#include "model/evaluator.h"

namespace infimum::semi_infinite {
namespace {

/// A violation is scaled up to this, which is well above what a subproblem takes for rounding.
constexpr double kLeastViolation = 1e-6;
/// But its rounding error must stay below this.
constexpr double kLargestNoise = 1e-10;
constexpr double kLargestScale = 1e30;

/// Rounds to some binary digits, so that what should be a simple number becomes one.
double rounded(double x, int digits) {
  int exponent = 0;
  const double mantissa = std::frexp(x, &exponent);
  return std::ldexp(std::round(std::ldexp(mantissa, digits)), exponent - digits);
}

double scale_at(const Requirement& requirement, std::span<const double> x, const Box& at) {
  Evaluator<Interval> values(requirement.graph, std::span(requirement.pieces).first(1));
  values.evaluate(Box(x.begin(), x.end()), at);
  const Interval g = values[requirement.pieces[0]];
  if (g.is_empty() || g.contains(0.0)) return 1;
  const double scale = std::min({kLeastViolation / g.magnitude(), kLargestNoise / g.width(), kLargestScale});
  return scale > 1 ? std::ldexp(1, std::ilogb(scale)) : 1;
}

}  // namespace

std::optional<Witness> witness_at(std::span<const Requirement> requirements, int number,
                                  std::span<const double> x, std::span<const double> y) {
  // With digits to spare, whole multiples of an index are exact, and the coefficients made of them tight.
  constexpr int kDigits = 42;
  const Requirement& requirement = requirements[number];
  Witness witness{number, Box(y.begin(), y.end())};
  if (!requirement.equalities.empty() && !enclose_solution(requirement, x, witness.at)) return std::nullopt;
  for (int i = 0; i < requirement.dimension() && requirement.piece_count() == 1; ++i) {
    if (const double near = rounded(y[i], kDigits); requirement.box[i].contains(near)) witness.at[i] = near;
  }
  witness.scale = scale_at(requirement, x, witness.at);
  return witness;
}

void set_drift(Witness& witness, const Requirement& requirement, std::span<const double> x,
               std::span<const int> drivers, std::vector<double> drift) {
  // Differences give no more digits, and make noise of this size.
  constexpr int kDigits = 18;
  constexpr double kNoise = 1e-6;
  if (!requirement.equalities.empty()) return;
  for (std::size_t k = 0; k < drift.size(); ++k) {
    const double reach = 1 + std::abs(x[drivers[k / requirement.dimension()]]);
    const double width = requirement.box[k % requirement.dimension()].width();
    const double share = std::abs(drift[k]) * reach / width;
    drift[k] = share > kNoise && share < 1 / kNoise ? rounded(drift[k], kDigits) : 0;
  }
  if (std::ranges::count(drift, 0) == drift.size()) return;
  witness.drivers.assign(drivers.begin(), drivers.end());
  for (const int variable : drivers) witness.origin.push_back(x[variable]);
  witness.drift = std::move(drift);
}

std::vector<NodeId> pieces_at(const Witness& witness, const Requirement& requirement,
                              std::span<const Interval> variables, Graph& target) {
  std::vector<NodeId> indices;
  std::vector<Summand> summands;
  for (int i = 0; i < requirement.dimension(); ++i) {
    summands.clear();
    Interval offset = witness.at[i];
    Interval range = 0.0;
    for (std::size_t k = 0; k < witness.drivers.size(); ++k) {
      const double slope = witness.drift[k * requirement.dimension() + i];
      if (slope == 0) continue;
      summands.push_back({target.variable(witness.drivers[k]), slope});
      offset = offset.lower - slope * witness.origin[k];  // Rounding only picks another witness.
      range += slope * variables[witness.drivers[k]];
    }
    range += offset;
    const Interval allowed = requirement.box[i];
    NodeId index = target.linear(summands, offset);
    if (range.lower < allowed.lower) index = target.apply(Op::max, index, target.constant(allowed.lower));
    if (range.upper > allowed.upper) index = target.apply(Op::min, index, target.constant(allowed.upper));
    indices.push_back(index);
  }
  return substitute(requirement.graph, requirement.pieces, target, Op::index, indices);
}

}  // namespace infimum::semi_infinite
