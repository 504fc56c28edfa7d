#include "relax/lifting/products.h"

#include "relax/terms/product.h"
#include "relax/terms/square.h"

namespace infimum::relax {
namespace {

std::int64_t key(int x, int y) { return (std::int64_t{std::min(x, y)} << 32) + std::max(x, y); }

}  // namespace

Products::Products(const Lifted& lifted) : lifted_(lifted), partners_(lifted.columns()) {
  for (const auto& term : lifted.terms) {
    const auto* square = dynamic_cast<const Square*>(term.get());
    if (dynamic_cast<const Product*>(term.get()) == nullptr && (square == nullptr || !square->is_plain()))
      continue;
    const Relation relation{term->operands().front(), term->operands().back(), term->result()};
    if (!results_.emplace(key(relation.x, relation.y), relation.result).second) continue;
    relations_.push_back(relation);
    partners_[relation.x].push_back(relation.y);
    if (relation.x != relation.y) partners_[relation.y].push_back(relation.x);
  }
}

std::optional<int> Products::find(int x, int y) const {
  if (x == y && lifted_.is_binary(x)) return x;
  const auto found = results_.find(key(x, y));
  return found == results_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace infimum::relax
