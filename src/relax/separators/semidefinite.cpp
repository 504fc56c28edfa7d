#include "relax/separators/semidefinite.h"

#include <set>

#include <Eigen/Eigenvalues>

#include "relax/lifting/products.h"

namespace infimum::relax {
namespace {

/// A cut has an entry for each product, so larger cliques give rows too dense to pay.
constexpr std::size_t kLargestClique = 20;
constexpr std::size_t kMostCliques = 500;
constexpr int kMostCutsPerClique = 3;
/// With each column measured in its width.
constexpr double kLeastEigenvalue = 1e-6;

class Semidefinite final : public Separator {
 public:
  Semidefinite(const Lifted& lifted, Box root) : root_(std::move(root)), builder_(lifted.columns()) {
    const Products products(lifted);
    const auto has_square = [&](int column) {
      return !lifted.is_binary(column) && products.find(column, column);
    };
    std::set<int> covered;
    for (const auto [x, y, result] : products.all()) {
      if (x == y || !has_square(x) || !has_square(y) || covered.contains(result) ||
          cliques_.size() == kMostCliques)
        continue;
      Clique clique{{x, y}, {}};
      for (const int other : products.partners(x)) {
        const auto joins = [&](int member) { return member != other && products.find(member, other); };
        if (clique.columns.size() < kLargestClique && has_square(other) &&
            std::ranges::all_of(clique.columns, joins)) {
          clique.columns.push_back(other);
        }
      }
      for (const int i : clique.columns) {
        for (const int j : clique.columns) clique.products.push_back(*products.find(i, j));
      }
      covered.insert(clique.products.begin(), clique.products.end());
      cliques_.push_back(std::move(clique));
    }
  }

  bool is_empty() const { return cliques_.empty(); }

  void separate(lp::Program& lp, const Box& box, std::vector<Cut>& cuts) override {
    const auto point = lp.point();
    for (const Clique& clique : cliques_) {
      const auto n = static_cast<int>(clique.columns.size());
      spend(1000 + 30 * n * n * n);
      scales_.resize(n);
      matrix_.resize(n, n);
      for (int i = 0; i < n; ++i) {
        const Interval x = box[clique.columns[i]];
        scales_[i] = x.is_point()     ? 0
                     : x.is_bounded() ? 1 / x.width()
                                      : 1 / (1 + std::abs(point[clique.columns[i]]));
        for (int j = 0; j <= i; ++j) {
          const double excess =
              point[clique.products[i * n + j]] - point[clique.columns[i]] * point[clique.columns[j]];
          matrix_(i, j) = scales_[i] * scales_[j] * excess;
        }
      }
      if (!matrix_.allFinite() || solver_.compute(matrix_).info() != Eigen::Success) continue;
      for (int k = 0; k < std::min(n, kMostCutsPerClique) && solver_.eigenvalues()[k] < -kLeastEigenvalue;
           ++k) {
        if (!build(clique, solver_.eigenvectors().col(k).data(), point, cuts.emplace_back())) cuts.pop_back();
      }
    }
  }

 private:
  struct Clique {
    std::vector<int> columns;
    std::vector<int> products;  ///< The whole matrix, row by row.
  };

  bool build(const Clique& clique, const double* eigenvector, std::span<const double> point, Cut& cut) {
    const std::size_t n = clique.columns.size();
    const auto v = [&](std::size_t i) { return eigenvector[i] * scales_[i]; };
    double t = 0;
    for (std::size_t i = 0; i < n; ++i) t += v(i) * point[clique.columns[i]];
    for (std::size_t i = 0; i < n; ++i) {
      builder_.add(clique.columns[i], -2 * t * Interval(v(i)));
      for (std::size_t j = 0; j <= i; ++j)
        builder_.add(clique.products[i * n + j], (i == j ? 1 : 2) * v(i) * Interval(v(j)));
    }
    builder_.add_constant(square(Interval(t)));
    return builder_.finish(root_, cut);
  }

  Box root_;
  CutBuilder builder_;
  std::vector<Clique> cliques_;
  std::vector<double> scales_;
  Eigen::MatrixXd matrix_;
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver_;
};

}  // namespace

std::unique_ptr<Separator> make_semidefinite_separator(const Lifted& lifted, const Box& root) {
  auto separator = std::make_unique<Semidefinite>(lifted, root);
  return separator->is_empty() ? nullptr : std::move(separator);
}

}  // namespace infimum::relax
