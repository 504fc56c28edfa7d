#include "relax/lifting/structure.h"

#include <algorithm>
#include <numeric>

namespace infimum::relax {
namespace {

/// The variables, those most likely to be free choices first: an objective variable or a computed quantity is
/// linear in some equation, and has wide bounds or none.
std::vector<int> by_independence(const Lifted& lifted) {
  std::vector<char> solvable(lifted.columns());
  for (const Row& row : lifted.rows) {
    if (row.role != Row::Role::equation || row.defines != -1) continue;
    for (const lp::Entry& entry : row.entries)
      solvable[entry.column] = static_cast<char>(lifted.integer[entry.column] == 0);
  }
  std::vector<char> operand(lifted.columns());
  for (const auto& term : lifted.terms) {
    for (const int column : term->operands()) operand[column] = 1;
  }
  std::vector<int> order(lifted.variables);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](int j) { return std::tuple(solvable[j], lifted.box[j].width(), -operand[j]); });
  return order;
}

}  // namespace

double coefficient(const Row& row, int column) {
  const auto entry = std::ranges::find(row.entries, column, &lp::Entry::column);
  return entry == row.entries.end() ? 0 : entry->value;
}

Structure::Structure(const Lifted& lifted, const Box& box)
    : variables_(lifted.variables), needs_(lifted.columns()) {
  order_definitions(lifted);
  find_needs(lifted, box);
}

/// A relation with one unknown column left defines it. When none has, the next variable is taken as given.
void Structure::order_definitions(const Lifted& lifted) {
  std::vector<Definition> relations;
  std::vector<int> unknowns;
  std::vector<std::vector<int>> users(lifted.columns());
  std::vector<char> known(lifted.columns());
  std::vector<char> given(lifted.columns(), 1);
  const auto add = [&](Definition relation, std::size_t size) {
    relations.push_back(relation);
    unknowns.push_back(static_cast<int>(size));
    if (relation.column != -1) given[relation.column] = 0;
  };
  for (const auto& term : lifted.terms) {
    for (const int column : term->columns()) users[column].push_back(static_cast<int>(relations.size()));
    add({term->result(), term.get(), nullptr}, term->columns().size());
  }
  for (const Row& row : lifted.rows) {
    if (row.role != Row::Role::equation) continue;
    for (const lp::Entry& entry : row.entries)
      users[entry.column].push_back(static_cast<int>(relations.size()));
    add({row.defines, nullptr, &row}, row.entries.size());
  }

  std::vector<int> ready;
  const auto learn = [&](int column) {
    known[column] = 1;
    for (const int user : users[column]) {
      if (--unknowns[user] == 1) ready.push_back(user);
    }
  };
  const auto follow = [&] {
    while (!ready.empty()) {
      Definition relation = relations[ready.back()];
      ready.pop_back();
      if (relation.column == -1) {
        const auto& entries = relation.row->entries;
        const auto last =
            std::ranges::find_if(entries, [&](lp::Entry entry) { return known[entry.column] == 0; });
        if (last == entries.end() || last->column >= variables_ || last->value == 0) continue;
        relation.column = last->column;
      }
      if (known[relation.column] != 0) continue;
      definitions_.push_back(relation);
      learn(relation.column);
    }
  };
  for (std::size_t k = 0; k < relations.size(); ++k) {
    if (unknowns[k] == 1) ready.push_back(static_cast<int>(k));
  }
  for (int column = variables_; column < lifted.columns(); ++column) {
    if (given[column] != 0) learn(column);
  }
  follow();
  for (const int variable : by_independence(lifted)) {
    if (known[variable] == 0) learn(variable);
    follow();
  }
}

void Structure::press(int column, Interval slope, Side side) {
  if (!(slope.upper <= 0)) needs_[column] |= bit(side);
  if (!(slope.lower >= 0)) needs_[column] |= bit(opposite(side));
}

/// A determined variable's own bounds and integrality are constraints on what determines it.
void Structure::press_bounds(const Definition& definition, const Lifted& lifted) {
  Interval rest = definition.row->sides;
  for (const auto [column, value] : definition.row->entries) {
    if (column != definition.column) rest -= value * lifted.box[column];
  }
  const Interval reach = rest / coefficient(*definition.row, definition.column);
  const Interval bounds = lifted.box[definition.column];
  if (reach.upper > bounds.upper) press(definition.column, 1.0, Side::under);
  if (reach.lower < bounds.lower) press(definition.column, 1.0, Side::over);
  if (lifted.integer[definition.column] != 0) press(definition.column, Interval::entire(), Side::under);
}

void Structure::find_needs(const Lifted& lifted, const Box& box) {
  for (const auto [column, value] : lifted.costs) press(column, value, Side::under);
  std::vector<char> defining(lifted.rows.size());
  for (const Definition& definition : definitions_) {
    if (definition.row != nullptr) defining[definition.row - lifted.rows.data()] = 1;
  }
  for (std::size_t i = 0; i < lifted.rows.size(); ++i) {
    const Row& row = lifted.rows[i];
    if (defining[i] != 0 || row.role == Row::Role::implied) continue;
    for (const auto [column, value] : row.entries) {
      if (row.sides.upper < kInfinity) press(column, value, Side::under);
      if (row.sides.lower > -kInfinity) press(column, value, Side::over);
    }
  }
  for (auto definition = definitions_.rbegin(); definition != definitions_.rend(); ++definition) {
    const auto [column, term, row] = *definition;
    if (column < variables_) press_bounds(*definition, lifted);
    const auto pass_on = [&, defined = column](int input, Interval slope) {
      for (const Side side : kBothSides) {
        if (needs(defined, side)) press(input, slope, side);
      }
    };
    if (term != nullptr) {
      const bool restricts = !term->is_defined_on(lifted.box);
      for (int k = 0; k < term->operands().size(); ++k) {
        pass_on(term->operands()[k], term->slope(k, box));
        if (restricts) press(term->operands()[k], Interval::entire(), Side::under);
      }
    } else {
      const double own = coefficient(*row, column);
      for (const lp::Entry& entry : row->entries) {
        if (entry.column != column) pass_on(entry.column, -entry.value / own);
      }
    }
  }
}

void Structure::complete(std::span<double> point) const {
  for (const auto [column, term, row] : definitions_) {
    if (column < variables_) continue;
    if (term != nullptr) {
      point[column] = term->value(point);
    } else {
      point[column] = 0;
      point[column] = (row->sides.middle() - activity(row->entries, point)) / coefficient(*row, column);
    }
  }
}

}  // namespace infimum::relax
