#include "relax/lifting/convex_quadratics.h"

#include <map>
#include <numeric>

#include "relax/lifting/products.h"
#include "relax/lifting/structure.h"
#include "relax/terms/square.h"

namespace infimum::relax {
namespace {

/// The interval check of the factors is cubic in the size.
constexpr std::size_t kLargestForm = 400;
/// Those of twenty variables, the most that the cuts for semidefiniteness take on.
constexpr std::size_t kMostSharedProducts = 210;
/// A pivot this small beside the largest diagonal entry ends the factorization.
constexpr double kRankTolerance = 1e-12;
/// A form is called convex if its factors miss no more than this, relative to the diagonal.
constexpr double kLargestResidual = 1e-9;
/// Over an unbounded box the residual must be convex itself. Factoring a little less than Q makes it so.
constexpr double kShift = 1e-11;

/// weight * (direction . x)^2
struct WeightedSquare {
  double weight;
  std::vector<double> direction;
};

using Matrix = std::vector<std::vector<Interval>>;

/// Cholesky's method with diagonal pivoting, for as long as the pivots are positive.
std::vector<WeightedSquare> factor(const Matrix& form, double shift) {
  const std::size_t n = form.size();
  std::vector<std::vector<double>> rest(n, std::vector<double>(n));
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) rest[i][j] = form[i][j].middle() * (i == j ? 1 - shift : 1);
  }
  std::vector<WeightedSquare> squares;
  while (squares.size() < n) {
    std::size_t pivot = 0;
    const auto share = [&](std::size_t i) { return rest[i][i] / form[i][i].middle(); };
    for (std::size_t i = 1; i < n; ++i) pivot = share(i) > share(pivot) ? i : pivot;
    if (share(pivot) <= kRankTolerance) break;
    WeightedSquare& square = squares.emplace_back(WeightedSquare{rest[pivot][pivot], rest[pivot]});
    for (double& entry : square.direction) entry /= square.weight;
    for (std::size_t i = 0; i < n; ++i) {
      const double scaled = square.weight * square.direction[i];
      for (std::size_t j = 0; scaled != 0 && j < n; ++j) rest[i][j] -= scaled * square.direction[j];
    }
    for (std::size_t i = 0; i < n; ++i) rest[i][pivot] = rest[pivot][i] = 0;
  }
  return squares;
}

/// For each i, an interval e_i such that x'(form - squares)x lies in sum e_i x_i^2, from 2|ab| <= (ta)^2 +
/// (b/t)^2.
std::vector<Interval> residual(Matrix form, const std::vector<WeightedSquare>& squares) {
  const std::size_t n = form.size();
  std::vector<double> scales(n);
  for (std::size_t i = 0; i < n; ++i) scales[i] = std::sqrt(form[i][i].middle());
  for (const auto& [weight, direction] : squares) {
    for (std::size_t i = 0; i < n; ++i) {
      const Interval scaled = weight * Interval(direction[i]);
      for (std::size_t j = 0; direction[i] != 0 && j <= i; ++j) form[i][j] -= direction[j] * scaled;
    }
  }
  std::vector<Interval> diagonal(n);
  for (std::size_t i = 0; i < n; ++i) {
    diagonal[i] += form[i][i];
    for (std::size_t j = 0; j < i; ++j) {
      const Interval spread = form[i][j].magnitude() * Interval(-1, 1);
      diagonal[i] += spread * scales[i] / scales[j];
      diagonal[j] += spread * scales[j] / scales[i];
    }
  }
  return diagonal;
}

class Rewriter {
 public:
  Rewriter(Lifted& lifted, Box& box) : lifted_(lifted), box_(box), uses_(lifted.columns()) {
    const Products products(lifted);
    for (const Products::Relation& relation : products.all()) relations_[relation.result] = relation;
    for (const Row& row : lifted.rows) {
      for (const lp::Entry& entry : row.entries) ++uses_[entry.column];
    }
    for (const lp::Entry& entry : lifted.costs) ++uses_[entry.column];
  }

  void run() {
    if (std::ranges::all_of(relations_, [](const auto& r) { return r.second.x == r.second.y; })) return;
    const std::vector<Structure::Sides> sides = Structure(lifted_, box_).row_needs();
    rewrite(lifted_.costs, 1, lifted_.exact_costs);
    for (std::size_t i = 0; i < sides.size(); ++i) {
      if (sides[i].under == sides[i].over) continue;
      // New rows may move the old ones.
      std::vector<lp::Entry> entries = std::move(lifted_.rows[i].entries);
      rewrite(entries, sides[i].under ? 1 : -1, lifted_.rows[i].exact);
      lifted_.rows[i].entries = std::move(entries);
    }
  }

 private:
  /// The quadratic entries, in groups that share no variable.
  std::map<int, std::vector<lp::Entry>> blocks(std::span<const lp::Entry> entries) const {
    std::map<int, int> leader;
    const auto find = [&leader](int column) {
      leader.try_emplace(column, column);
      while (leader[column] != column) column = leader[column] = leader[leader[column]];
      return column;
    };
    for (const lp::Entry& entry : entries) {
      if (const auto found = relations_.find(entry.column); found != relations_.end()) {
        const int joined = find(found->second.y);
        leader[find(found->second.x)] = joined;
      }
    }
    std::map<int, std::vector<lp::Entry>> groups;
    for (const lp::Entry& entry : entries) {
      if (const auto found = relations_.find(entry.column); found != relations_.end())
        groups[find(found->second.x)].push_back(entry);
    }
    return groups;
  }

  /// sign * entries is what must be held from below.
  void rewrite(std::vector<lp::Entry>& entries, double sign, bool exact) {
    for (const auto& [leader, block] : blocks(entries)) {
      // Products that other rows share stay, and the cuts for semidefiniteness see to them.
      const auto shared =
          std::ranges::count_if(block, [this](lp::Entry entry) { return uses_[entry.column] > 1; });
      if (block.size() < 3 ||
          (block.size() > 3 && 2 * shared > block.size() && block.size() <= kMostSharedProducts))
        continue;
      const std::vector<lp::Entry> squares = as_squares(block, sign, exact);
      if (squares.empty()) continue;
      std::vector<char> replaced(lifted_.columns());
      for (const lp::Entry& entry : block) replaced[entry.column] = 1;
      std::erase_if(entries, [&](lp::Entry entry) { return replaced[entry.column] != 0; });
      entries.insert(entries.end(), squares.begin(), squares.end());
      Row link{squares, 0.0, Row::Role::implied};
      for (const auto [column, value] : block) link.entries.push_back({column, -value});
      lifted_.rows.push_back(std::move(link));
    }
  }

  /// Entries of new columns that add up to the block; none if it is not convex.
  std::vector<lp::Entry> as_squares(std::span<const lp::Entry> block, double sign, bool exact) {
    std::map<int, std::size_t> place;
    std::vector<int> columns;
    for (const auto [column, value] : block) {
      const Products::Relation& relation = relations_.at(column);
      if (relation.x != relation.y) continue;
      if (sign * value <= 0) return {};
      place[relation.x] = columns.size();
      columns.push_back(relation.x);
    }
    if (columns.size() > kLargestForm) return {};
    Matrix form(columns.size(), std::vector<Interval>(columns.size()));
    for (const auto [column, value] : block) {
      const auto [x, y, result] = relations_.at(column);
      if (!place.contains(x) || !place.contains(y)) return {};
      form[place[x]][place[y]] = form[place[y]][place[x]] =
          (x == y ? sign : 0.5 * sign) * exact_range(value, exact);
    }
    for (const double shift : {0.0, kShift}) {
      const std::vector<WeightedSquare> squares = factor(form, shift);
      const std::vector<Interval> missed = residual(form, squares);
      Interval error = 0.0;
      for (std::size_t i = 0; i < columns.size(); ++i) {
        if (missed[i].magnitude() > kLargestResidual * form[i][i].upper) return {};
        error += missed[i] * square(box_[columns[i]]);
      }
      // A form of low rank with an unbounded error would seem to have rays that it has not.
      if (error.upper == kInfinity && squares.size() < columns.size()) return {};
      if (error.lower > -kLargestResidual || (shift > 0 && error.lower > -kInfinity))
        return add_columns(squares, columns, error, sign);
    }
    return {};
  }

  std::vector<lp::Entry> add_columns(const std::vector<WeightedSquare>& squares, std::span<const int> columns,
                                     Interval error, double sign) {
    std::vector<lp::Entry> entries;
    for (const auto& [weight, direction] : squares) {
      Row row{{}, 0.0, Row::Role::equation, -1, true};
      Interval range = 0.0;
      for (std::size_t i = 0; i < columns.size(); ++i) {
        if (direction[i] != 0) row.entries.push_back({columns[i], direction[i]});
        range += direction[i] * box_[columns[i]];
      }
      // The pivot's entry is 1, so a direction with no other is that column itself.
      int inner = row.entries[0].column;
      if (row.entries.size() > 1) {
        inner = row.defines = add_column(range);
        row.entries.push_back({inner, -1});
        lifted_.rows.push_back(std::move(row));
      }
      entries.push_back({add_column(square(range)), sign * weight});
      lifted_.terms.push_back(
          std::make_unique<Square>(inner, entries.back().column, lifted_.integer[inner] != 0));
    }
    if (error != Interval(0.0)) entries.push_back({add_column(error), sign});
    return entries;
  }

  int add_column(Interval range) {
    box_.push_back(range);
    return lifted_.add_column(range);
  }

  Lifted& lifted_;
  Box& box_;
  std::map<int, Products::Relation> relations_;
  std::vector<int> uses_;
};

}  // namespace

void rewrite_convex_quadratics(Lifted& lifted, Box& box) { Rewriter(lifted, box).run(); }

}  // namespace infimum::relax
