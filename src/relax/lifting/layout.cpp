#include "relax/lifting/layout.h"

#include <numbers>

namespace infimum::relax {

Word layout_of(const Lifted& lifted) {
  Digest layout;
  layout.add(lifted.columns(), lifted.costs);
  for (const Row& row : lifted.rows) {
    if (row.role != Row::Role::implied) layout.add(row.entries, row.sides);
  }
  // A term's function shows in its value at an irregular point. Its last digits are libm's, and are left out.
  std::vector<double> point(lifted.columns());
  for (int j = 0; j < lifted.columns(); ++j) point[j] = std::fmod((j + 1) * std::numbers::phi, 1);
  for (const auto& term : lifted.terms) {
    constexpr unsigned kBitsLeftOut = 32;
    const double value = term->value(point);
    layout.add(term->columns(), std::isnan(value) ? 0 : std::bit_cast<Word>(value + 0.0) >> kBitsLeftOut);
  }
  return layout.value();
}

}  // namespace infimum::relax
