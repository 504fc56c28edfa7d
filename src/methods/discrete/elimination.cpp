#include "methods/discrete/elimination.h"

#include <algorithm>
#include <bitset>

#include "interval/elementary.h"

namespace infimum::discrete {
namespace {

/// Choosing the order is cubic in the number of choices.
constexpr std::size_t kMostChoices = 512;
/// Sums are formed in blocks of about this many entries, which stay in the first cache.
constexpr std::size_t kBlock = 512;

using Set = std::bitset<kMostChoices>;

/// How far apart in the table the options of each choice are; 0 for a choice that it does not depend on.
std::vector<std::size_t> strides(const Table& table, std::span<const int> sizes) {
  std::vector<std::size_t> result(sizes.size());
  std::size_t stride = 1;
  for (const int choice : table.scope) {
    result[choice] = stride;
    stride *= sizes[choice];
  }
  return result;
}

/// The place in a table for each combination of the given choices, the first varying fastest.
std::vector<std::uint32_t> places(std::span<const int> choices, std::span<const std::size_t> stride,
                                  std::span<const int> sizes) {
  std::vector<std::uint32_t> result{0};
  for (const int choice : choices) {
    const std::size_t before = result.size();
    result.resize(before * sizes[choice]);
    for (std::size_t k = before; k < result.size(); ++k) result[k] = result[k - before] + stride[choice];
  }
  return result;
}

/// The least sum of the bucket's tables over `choice`, for each combination of their other choices.
std::optional<Table> minimize_over(int choice, const std::vector<Table>& bucket, std::span<const int> sizes,
                                   const Deadline& deadline) {
  std::vector<int> scope;
  for (const Table& table : bucket) scope.insert(scope.end(), table.scope.begin(), table.scope.end());
  std::ranges::sort(scope);
  scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
  std::erase(scope, choice);
  std::size_t inner = 0;
  std::size_t block = 1;
  while (inner < scope.size() && block * sizes[scope[inner]] <= kBlock) block *= sizes[scope[inner++]];
  std::vector<int> outer{choice};
  outer.insert(outer.end(), scope.begin() + static_cast<std::ptrdiff_t>(inner), scope.end());

  std::vector<std::vector<std::uint32_t>> offsets;
  std::vector<std::vector<std::uint32_t>> starts;
  for (const Table& table : bucket) {
    offsets.push_back(places(std::span(scope).first(inner), strides(table, sizes), sizes));
    starts.push_back(places(outer, strides(table, sizes), sizes));
  }
  Table least{scope, std::vector<double>(starts[0].size() / sizes[choice] * block, kInfinity)};
  std::vector<double> sum(block);
  for (std::size_t step = 0; step < starts[0].size(); ++step) {
    if (step % kBlock == 0 && deadline.passed()) return std::nullopt;
    std::ranges::fill(sum, 0);
    for (std::size_t t = 0; t < bucket.size(); ++t) {
      const double* costs = &bucket[t].costs[starts[t][step]];
      for (std::size_t k = 0; k < block; ++k) sum[k] += costs[offsets[t][k]];
    }
    double* target = &least.costs[step / sizes[choice] * block];
    for (std::size_t k = 0; k < block; ++k) target[k] = std::min(target[k], sum[k]);
  }
  return least;
}

double cost_at(const Table& table, std::span<const int> options, std::span<const int> sizes) {
  std::size_t place = 0;
  for (auto choice = table.scope.rbegin(); choice != table.scope.rend(); ++choice)
    place = place * sizes[*choice] + options[*choice];
  return table.costs[place];
}

/// Bounds the rounding error of any sum that takes one finite entry of each table.
double summation_error(const std::vector<Table>& tables) {
  double size = 0;
  bool whole = true;
  for (const Table& table : tables) {
    double largest = 0;
    for (const double cost : table.costs) {
      if (cost < kInfinity) largest = std::max(largest, std::abs(cost));
      whole = whole && is_whole(cost);
    }
    size = add_up(size, largest);
  }
  return whole && size < 0x1p53 ? 0 : 2 * kRoundoff * static_cast<double>(tables.size()) * size;
}

}  // namespace

std::optional<Schedule> schedule(std::span<const int> sizes, const std::vector<std::vector<int>>& scopes,
                                 double most_reads) {
  const auto count = static_cast<int>(sizes.size());
  if (sizes.size() > kMostChoices) return std::nullopt;
  std::vector<Set> tables;
  std::vector<Set> neighbours(count);
  for (const std::vector<int>& scope : scopes) {
    Set& table = tables.emplace_back();
    for (const int choice : scope) table.set(choice);
    for (const int choice : scope) neighbours[choice] |= table;
  }
  Schedule plan;
  Set left = ~Set() >> (kMostChoices - count);
  const auto fill = [&](int choice) {
    std::size_t missing = 0;
    for (int other = 0; other < count; ++other) {
      if (neighbours[choice][other]) missing += (neighbours[choice] & ~neighbours[other]).count();
    }
    return missing;
  };
  while (left.any()) {
    std::pair<std::size_t, int> best{SIZE_MAX, 0};
    for (int choice = 0; choice < count && best.first > 0; ++choice) {
      if (left[choice]) best = std::min(best, {fill(choice), choice});
    }
    const int next = best.second;
    const Set rest = Set(neighbours[next]).reset(next);
    double entries = 1;
    for (int other = 0; other < count; ++other) {
      if (!rest[other]) continue;
      entries *= sizes[other];
      (neighbours[other] |= rest).reset(next);
    }
    const auto read = std::erase_if(tables, [next](const Set& table) { return table[next]; });
    tables.push_back(rest);
    plan.order.push_back(next);
    plan.entries += entries;
    plan.reads += entries * sizes[next] * static_cast<double>(read + 1);
    if (plan.reads > most_reads) return std::nullopt;
    left.reset(next);
  }
  return plan;
}

std::optional<Minimum> eliminate(std::span<const int> sizes, std::vector<Table> tables,
                                 std::span<const int> order, const Deadline& deadline) {
  const double error = summation_error(tables);
  if (!std::isfinite(error)) return Minimum{-kInfinity, std::vector<int>(sizes.size())};
  std::vector<std::size_t> turn(sizes.size());
  for (std::size_t k = 0; k < order.size(); ++k) turn[order[k]] = k;
  // A table waits in the bucket of its first choice to go. The last bucket is for constants.
  std::vector<std::vector<Table>> buckets(order.size() + 1);
  const auto file = [&](Table table) {
    std::size_t first = order.size();
    for (const int choice : table.scope) first = std::min(first, turn[choice]);
    buckets[first].push_back(std::move(table));
  };
  for (Table& table : tables) file(std::move(table));
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (buckets[k].empty()) continue;
    std::optional<Table> least = minimize_over(order[k], buckets[k], sizes, deadline);
    if (!least) return std::nullopt;
    file(std::move(*least));
  }

  Minimum minimum{0, std::vector<int>(sizes.size())};
  const auto total = [&](const std::vector<Table>& bucket) {
    double sum = 0;
    for (const Table& table : bucket) sum += cost_at(table, minimum.options, sizes);
    return sum;
  };
  for (std::size_t k = order.size(); k-- > 0;) {
    int& option = minimum.options[order[k]];
    std::pair best(kInfinity, 0);
    for (option = 0; option < sizes[order[k]]; ++option) best = std::min(best, {total(buckets[k]), option});
    option = best.second;
  }
  minimum.bound = total(buckets.back());
  if (minimum.bound < kInfinity) minimum.bound = add_down(minimum.bound, -error);
  return minimum;
}

}  // namespace infimum::discrete
