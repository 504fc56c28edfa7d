// The columns that are products of two others, for the reformulations and cuts that reason about quadratics.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "relax/lifting/lifted.h"

namespace infimum::relax {

class Products {
 public:
  /// result = x * y; x and y are the same for a square.
  struct Relation {
    int x;
    int y;
    int result;
  };

  explicit Products(const Lifted& lifted);

  std::span<const Relation> all() const { return relations_; }
  /// The column of x * y, if there is one. A binary is its own square.
  std::optional<int> find(int x, int y) const;
  /// The columns that have a product with this one.
  std::span<const int> partners(int column) const { return partners_[column]; }

 private:
  const Lifted& lifted_;
  std::vector<Relation> relations_;
  std::unordered_map<std::int64_t, int> results_;
  std::vector<std::vector<int>> partners_;
};

}  // namespace infimum::relax
