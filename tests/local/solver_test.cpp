#include "local/solver.h"

#include <gtest/gtest.h>
#include <infimum/model.h>

#include "model/access.h"

namespace infimum {
namespace {

constexpr Work kAmple = 10'000'000'000;

struct Reached {
  Assessment assessment;
  std::vector<double> point;
};

Reached optimize(const Model& model, std::vector<double> point, const Box& box = {}) {
  const Problem& problem = Access::problem(model);
  const Assessment assessment =
      LocalSolver(problem).optimize(point, box.empty() ? problem.box() : box, kAmple, {});
  return {assessment, point};
}

Reached polish(const Model& model, std::vector<double> point) {
  const Problem& problem = Access::problem(model);
  const Assessment assessment = LocalSolver(problem).polish(point, problem.box(), {});
  EXPECT_EQ(assessment.violation, PointCheck(problem).assess(point).violation);
  return {assessment, point};
}

TEST(Polish, MeetsAnInequalityExactlyByTheShortestStep) {
  Model model;
  const Variable x = model.add_variable(-2, 2), y = model.add_variable(-2, 2);
  model.subject_to(x * x + y * y <= 1);
  const Reached reached = polish(model, {0.8, 0.8});
  EXPECT_EQ(reached.assessment.violation, 0);
  EXPECT_NEAR(reached.point[0], std::sqrt(0.5), 1e-12);
}

TEST(Polish, CopesWithDependentAndBadlyScaledRows) {
  Model model;
  const Variable x = model.add_variable(0, 1), y = model.add_variable(0, 5), z = model.add_variable(0, 5);
  model.subject_to(x + y + z == 6);
  model.subject_to(1e-7 * x + 1e-7 * y + 1e-7 * z == 6e-7);
  model.subject_to(1e4 * y * z == 6e4);
  EXPECT_LE(polish(model, {0.99, 1.5, 3.2}).assessment.violation, 1e-10);
}

TEST(Polish, MovesTheObjectiveVariableRatherThanTheRest) {
  Model model;
  const Variable x = model.add_variable(0, 3), t = model.add_variable();
  model.subject_to(t == exp(x));
  model.subject_to(x * x <= 8);
  const Reached reached = polish(model, {2, 5});
  EXPECT_LE(reached.assessment.violation, 1e-14);
  EXPECT_NEAR(reached.point[0], 2, 1e-4);
}

TEST(Optimize, SolvesHockAndSchittkowskisProblem71) {
  Model model;
  const Variable a = model.add_variable(1, 5), b = model.add_variable(1, 5);
  const Variable c = model.add_variable(1, 5), d = model.add_variable(1, 5);
  model.minimize(a * d * (a + b + c) + c);
  model.subject_to(a * b * c * d >= 25);
  model.subject_to(a * a + b * b + c * c + d * d == 40);
  const Reached reached = optimize(model, {1, 5, 5, 1});
  EXPECT_LE(reached.assessment.violation, 1e-13);
  EXPECT_NEAR(reached.assessment.objective, 17.0140172892, 1e-8);
}

TEST(Optimize, TurnsRowsIntoBoundsOnceTheIntegersAreFixed) {
  Model model;
  const Variable on = model.add_binary(), off = model.add_binary();
  const Variable x = model.add_variable(0, 100), y = model.add_variable(0, 100),
                 z = model.add_variable(0, 100);
  model.maximize(sqrt(x) + sqrt(y) + z);
  model.subject_to(x <= 9 * on);
  model.subject_to(y + z <= 50 * off);
  const Reached reached = optimize(model, {1, 0, 50, 50, 50}, {1.0, 0.0, {0, 100}, {0, 100}, {0, 100}});
  EXPECT_EQ(reached.assessment.violation, 0);
  EXPECT_NEAR(reached.assessment.objective, 3, 1e-10);
}

}  // namespace
}  // namespace infimum
