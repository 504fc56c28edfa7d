#include "relax/branching.h"

#include <algorithm>
#include <utility>

#include "relax/tune.h"

namespace infimum::relax {
namespace {

constexpr double kIntegralityTolerance = 1e-7;
/// A column is not split below this share of its size.
constexpr double kNarrowest = 1e-12;
/// Without a violation to go by, splitting stops sooner: the LP cannot tell such boxes apart.
constexpr double kNarrowestBlind = 1e-9;
/// An open column is split this many times farther out than its finite end.
constexpr double kOutwardFactor = 16;
/// Beyond this, no function can be evaluated, and the objective counts as unbounded anyway.
constexpr double kFarthest = 1e150;

double fraction(double x) { return x - std::floor(x); }

bool can_split(Interval x, double narrowest) {
  if (!x.is_bounded()) return std::abs(x.middle()) < kFarthest;
  return x.width() > narrowest * x.magnitude() && x.width() > 1 / kFarthest;
}

/// Where to split a continuous column, given the LP's value.
double split_point(Interval x, double value) {
  if (!x.is_bounded()) {
    if (x.lower < 0 && x.upper > 0) return 0;
    const double start = std::abs(x.middle());
    return std::copysign(std::max({1.0, kOutwardFactor * start, start * std::sqrt(start)}),
                         x.upper == kInfinity ? 1 : -1);
  }
  // Over many magnitudes, halving would take too long to get near the point.
  const double size = 1 + std::abs(value);
  if (x.width() > 1e4 * size) {
    const double step = std::sqrt(x.width() * size);
    return x.upper - value > value - x.lower ? value + step : value - step;
  }
  const double margin = tune("margin", 0.15) * x.width();
  return std::clamp(value + tune("pull", 0.5) * (x.middle() - value), x.lower + margin, x.upper - margin);
}

}  // namespace

Brancher::Brancher(const Problem& problem, const Lifted& lifted, const Structure& structure,
                   Relaxation& relaxation)
    : problem_(problem),
      lifted_(lifted),
      structure_(structure),
      relaxation_(relaxation),
      gains_(lifted.columns()),
      sensitivities_(lifted.columns()),
      blame_(lifted.columns()),
      scores_(lifted.columns()),
      accuser_(lifted.columns()) {
  for (int j = 0; j < lifted.variables; ++j) {
    if (problem.variables[j].integer) integers_.push_back(j);
  }
}

bool Brancher::has_fractional_integer(std::span<const double> point) const {
  return std::ranges::any_of(integers_, [point](int j) {
    return std::abs(point[j] - std::round(point[j])) > kIntegralityTolerance;
  });
}

void Brancher::learn(int column, bool up, double distance, double gain) {
  if (!(distance != 0) || !std::isfinite(gain)) return;
  const bool spatial = distance < 0;
  const double rate = std::max(gain, 0.0) / std::abs(distance);
  if (spatial && lifted_.integer[column] != 0) return;
  for (Average* average : {&gains_[column].at(up), spatial ? &spatial_gains_ : &integer_gains_.at(up)}) {
    average->sum += spatial ? std::min(rate, 2.0) : rate;
    ++average->count;
  }
}

double Brancher::pseudocost(int column, bool up) const {
  const Average& own = gains_[column].at(up);
  const Average& known = own.count > 0 ? own : integer_gains_.at(up);
  return known.count > 0 ? known.sum / known.count : 1;
}

double Brancher::integer_score(int column, double value) const {
  const double floor =
      1e-6 * (integer_gains_[0].sum + integer_gains_[1].sum) / (1 + integer_gains_[0].count) + 1e-30;
  return (floor + pseudocost(column, false)) * fraction(value) * (floor + pseudocost(column, true)) *
         (1 - fraction(value));
}

std::optional<Split> Brancher::split_integer(Domain& domain, double bound, Context& context) {
  point_.assign(relaxation_.point().begin(), relaxation_.point().end());
  ranked_.clear();
  for (const int j : integers_) {
    if (std::abs(point_[j] - std::round(point_[j])) <= kIntegralityTolerance || domain[j].is_point())
      continue;
    point_[j] = std::clamp(point_[j], domain[j].lower + kIntegralityTolerance,
                           domain[j].upper - kIntegralityTolerance);
    scores_[j] = integer_score(j, point_[j]);
    ranked_.push_back(j);
  }
  if (ranked_.empty()) return std::nullopt;
  std::ranges::sort(ranked_,
                    [this](int a, int b) { return std::pair(-scores_[a], a) < std::pair(-scores_[b], b); });

  lp::Program& lp = relaxation_.program();
  const Work work_before = lp.work();
  const bool may_try = relaxation_.is_optimal() && std::isfinite(bound) &&
                       trial_work_ < tune("sb_share", 0.4) * lp.work() + 1e5;
  const double cutoff = context.cutoff();
  bool saved = false;
  std::optional<Split> best;
  double best_score = -1;
  int since_best = 0;
  for (const int j : ranked_) {
    Split split = split_at(j, point_[j], domain.box());
    const bool reliable = std::min(gains_[j][0].count, gains_[j][1].count) >= tune("reliable", 2);
    if (may_try && !reliable) {
      if (!std::exchange(saved, true)) lp.save();
      double product = 1;
      for (Split::Child& child : split.children) {
        lp.set_bounds(j, child.range);
        const lp::Status status = lp.solve({.cutoff = cutoff - lifted_.offset.lower + 1e-9 * std::abs(cutoff),
                                            .pivots = static_cast<int>(tune("sb_pivots", 25)),
                                            .deadline = &context.deadline()});
        const Proof proof = relaxation_.prove(status);
        const double reached =
            proof.bound == kInfinity ? kInfinity : add_down(proof.bound, lifted_.offset.lower);
        lp.restore();
        if (proof.rigorous) child.bound = reached;
        const double gain = std::max(std::min(reached, cutoff) - bound, 0.0);
        learn(j, child.range.lower > domain[j].lower, child.distance, gain);
        product *= gain + 1e-9 * (1 + std::abs(bound));
      }
      scores_[j] =
          std::ranges::any_of(split.children, [&](const Split::Child& c) { return c.bound >= cutoff; })
              ? kInfinity
              : product;
    }
    if (scores_[j] > best_score) {
      best = split;
      best_score = scores_[j];
      since_best = 0;
    }
    if (best_score == kInfinity || ++since_best > tune("lookahead", 6)) break;
  }
  trial_work_ += lp.work() - work_before;
  return best;
}

double Brancher::relative_width(int column, const Box& box) const {
  const Interval x = box[column];
  if (!x.is_bounded()) return 1;
  const double whole = root_[column].is_bounded() ? root_[column].width() : 1 + x.magnitude();
  return whole > 0 ? std::min(1.0, x.width() / whole) : 0;
}

void Brancher::blame_term(const Term& term, double blame, const Box& box) {
  const auto columns = term.branching_columns();
  const auto weight = [&](int column) {
    if (!can_split(box[column], kNarrowest)) return 0.0;
    return box[column].is_bounded() ? std::pow(relative_width(column, box), tune("wpow", 0.5)) + 1e-12 : 1e3;
  };
  double total = 0;
  for (const int column : columns) total += weight(column);
  if (total == 0) return;
  for (const int column : columns) {
    const double share = blame * weight(column) / total;
    if (share > 0.5 * blame_[column]) accuser_[column] = &term;
    blame_[column] += share;
  }
}

bool Brancher::assign_blame(const Box& box, bool all_sides) {
  const auto point = relaxation_.point();
  relaxation_.find_sensitivities(sensitivities_);
  std::ranges::fill(blame_, 0);
  std::ranges::fill(accuser_, nullptr);
  // Where the duals are silent, as while the bound is stuck, the relative violations decide.
  double total_cost = 0;
  double total_share = 0;
  ranked_.clear();
  for (int t = 0; t < lifted_.terms.size(); ++t) {
    const Term& term = *lifted_.terms[t];
    const int result = term.result();
    const double excess = violation(term, point, box);
    const Side side = excess > 0 ? Side::under : Side::over;
    const bool defined = std::isfinite(excess);
    if (excess == 0 ||
        (defined && !all_sides && (!structure_.needs(result, side) || term.is_convex(side, box))))
      continue;
    const double size =
        defined ? std::min(std::abs(excess), box[result].width()) : std::min(box[result].width(), 1.0);
    const double scale =
        std::min(root_[result].width(), tune("scale_cap", 1e3) * (1 + std::abs(point[result])));
    total_cost += sensitivities_[result] *= size;
    total_share += scores_[result] = size / (scale + size + kSmallest) + kSmallest;
    ranked_.push_back(t);
  }
  const double weight = total_cost > 0 ? tune("viol_weight", 0.3) * total_cost / total_share : 1;
  for (const int t : ranked_) {
    const Term& term = *lifted_.terms[t];
    blame_term(term, sensitivities_[term.result()] + weight * scores_[term.result()], box);
  }
  pass_blame_on(box);
  ranked_.clear();
  for (int j = 0; j < lifted_.columns(); ++j) {
    if (!(blame_[j] > 0) || !can_split(box[j], kNarrowest)) continue;
    scores_[j] = blame_[j];
    if (lifted_.integer[j] == 0 && spatial_gains_.sum > 0) {
      const double usual = spatial_gains_.sum / spatial_gains_.count;
      const auto rate = [&](int up) {
        return (gains_[j].at(up).sum + 2 * usual) / (gains_[j].at(up).count + 2) / usual;
      };
      scores_[j] *= std::pow(rate(0) * rate(1) + 1e-4, tune("pc_pow", 0.5));
    }
    ranked_.push_back(j);
  }
  return !ranked_.empty();
}

void Brancher::pass_blame_on(const Box& box) {
  const auto definitions = structure_.definitions();
  for (auto definition = definitions.rbegin(); definition != definitions.rend(); ++definition) {
    const auto [column, term, row] = *definition;
    const double blame = tune("pass", 0.9) * blame_[column];
    if (blame == 0) continue;
    const auto for_each_input = [&, column = column, term = term, row = row](auto visit) {
      if (term != nullptr && term->operands().size() == 1) return visit(term->operands()[0], 1.0);
      const auto spread = [&](int input, double slope) {
        if (slope != 0 && !box[input].is_point())
          visit(input, std::min(slope * box[input].width(), kFarthest));
      };
      if (term != nullptr) {
        for (int k = 0; k < term->operands().size(); ++k)
          spread(term->operands()[k], term->slope(k, box).magnitude());
      } else {
        for (const lp::Entry& entry : row->entries)
          spread(entry.column, entry.column == column ? 0 : std::abs(entry.value));
      }
    };
    double total = kSmallest;
    for_each_input([&](int, double spread) { total += spread; });
    for_each_input([&](int input, double spread) { blame_[input] += blame * (spread / total); });
  }
}

std::span<const int> Brancher::most_blamed(std::size_t count) {
  count = std::min(count, ranked_.size());
  std::ranges::partial_sort(
      ranked_, ranked_.begin() + static_cast<std::ptrdiff_t>(count),
      [this](int a, int b) { return std::pair(-scores_[a], a) < std::pair(-scores_[b], b); });
  return std::span(ranked_).first(count);
}

Split Brancher::split_at(int column, double value, const Box& box) const {
  const Interval x = box[column];
  if (lifted_.integer[column] == 0) return {column, {{{{x.lower, value}}, {{value, x.upper}}}}};
  const double below = std::clamp(std::floor(value), x.lower, std::max(x.lower, x.upper - 1));
  Split split{column, {{{{x.lower, below}, value - below}, {{below + 1, x.upper}, below + 1 - value}}}};
  if (value - below > tune("up_from", 0.3)) std::swap(split.children[0], split.children[1]);
  return split;
}

std::optional<Split> Brancher::split_blamed(const Box& box) {
  if (ranked_.empty()) return std::nullopt;
  const int column = most_blamed(1)[0];
  const Interval x = box[column];
  const double value = x.clamp(relaxation_.point()[column]);
  const std::optional<double> kink =
      accuser_[column] != nullptr ? accuser_[column]->break_point(box) : std::nullopt;
  double at = split_point(x, value);
  if (kink && *kink > x.lower && *kink < x.upper) {
    at = *kink;
  } else if (kink && x.contains(*kink) && x.is_bounded() && !box[accuser_[column]->result()].is_bounded()) {
    at = *kink + (x.middle() - *kink) / kOutwardFactor;  // Towards a pole.
  }
  Split split = split_at(column, at, box);
  for (Split::Child& child : split.children)
    child.distance = lifted_.integer[column] != 0 ? 0 : -blame_[column];
  const bool second_first = split.children[0].range.is_bounded() == split.children[1].range.is_bounded()
                                ? !split.children[0].range.contains(value)
                                : split.children[1].range.is_bounded();
  if (second_first) std::swap(split.children[0], split.children[1]);
  return split;
}

std::optional<Split> Brancher::split_widest(const Box& box) const {
  int widest = -1;
  double most = 0;
  const auto consider = [&](int column, double width) {
    if (width <= most || !can_split(box[column], lifted_.integer[column] != 0 ? 0 : kNarrowestBlind)) return;
    widest = column;
    most = width;
  };
  for (const int j : integers_) consider(j, 2);
  for (const auto& term : lifted_.terms) {
    for (const int column : term->branching_columns()) {
      const double width = relative_width(column, box);
      if (width > kNarrowestBlind) consider(column, width);
    }
  }
  if (widest == -1) return std::nullopt;
  Split split = split_at(widest, split_point(box[widest], box[widest].middle()), box);
  for (Split::Child& child : split.children) child.distance = 0;
  return split;
}

}  // namespace infimum::relax
