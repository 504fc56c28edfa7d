#include "local/solver.h"

#include <gtest/gtest.h>
#include <infimum/model.h>

#include "local/ipopt.h"
#include "local/slsqp.h"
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

TEST(Polish, GivesUpEarlyOnContradictoryRows) {
  Model model;
  const Variable x = model.add_variable(-2, 2), y = model.add_variable(-2, 2);
  model.subject_to(x * x + y * y <= 1);
  model.subject_to(x + y >= 3);
  const Problem& problem = Access::problem(model);
  LocalSolver solver(problem);
  std::vector<double> point{0.3, 0.1};
  EXPECT_GT(solver.polish(point, problem.box(), {}).violation, 0.1);
  EXPECT_LT(solver.work(), 30'000);
}

TEST(Optimize, LeavesAnUndefinedStartAndReachesAnInfiniteSlope) {
  Model model;
  const Variable x = model.add_variable(0, 1), y = model.add_variable();
  model.minimize(x * log(x) + sqrt(y));
  const Reached reached = optimize(model, {0, -3});
  EXPECT_NEAR(reached.assessment.objective, -std::exp(-1), 1e-10);
  EXPECT_EQ(reached.point[1], 0);
}

TEST(Optimize, IsIndifferentToScaling) {
  for (const double scale : {1e-8, 1.0, 1e8}) {
    Model model;
    const Variable x = model.add_variable(0, 1e-4), y = model.add_variable(0, 1e6), t = model.add_variable();
    model.maximize(t);
    model.subject_to(t == 1e13 * x + 1e3 * y);
    model.subject_to(scale * (1e10 * x * x + 1e-10 * y * y) <= scale * 2);
    EXPECT_NEAR(optimize(model, {1e-4, 1e6, 0}).assessment.objective / 1e8, 2, 1e-8) << scale;
  }
}

TEST(Optimize, LeavesASymmetricSaddle) {
  Model model;
  const Variable x = model.add_variable(-1, 1), y = model.add_variable(-1, 1);
  model.minimize(x * x + y * y);
  model.subject_to((x - y) * (x - y) >= 1);
  EXPECT_NEAR(optimize(model, {0, 0}).assessment.objective, 0.5, 1e-10);
}

/// The least sum of numbers whose neighbours have products of at least 4: all of them are 2.
Model chain(int size) {
  Model model;
  Expression total = 0;
  for (int j = 0; j < size; ++j) total += model.add_variable(0.1, 10);
  for (int j = 0; j < size; ++j) model.subject_to(model.variable(j) * model.variable((j + 1) % size) >= 4);
  model.minimize(total);
  return model;
}

TEST(Optimize, SolvesALargeSparseProblemWithItsMultipliers) {
  constexpr int kSize = 3001;
  const Model model = chain(kSize);
  const Problem& problem = Access::problem(model);
  LocalSolver solver(problem);
  std::vector<double> point(kSize, 1);
  const Assessment reached = solver.optimize(point, problem.box(), kAmple, {});
  EXPECT_LE(reached.violation, 1e-12);
  EXPECT_NEAR(reached.objective / kSize, 2, 1e-10);
  EXPECT_NEAR(solver.multipliers()[7], -0.25, 1e-5);
}

TEST(Optimize, KeepsToItsBudget) {
  const Model model = chain(3001);
  const Problem& problem = Access::problem(model);
  const auto work_within = [&](Work budget) {
    LocalSolver solver(problem);
    std::vector<double> point(3001, 9);
    solver.optimize(point, problem.box(), budget, {});
    return solver.work();
  };
  EXPECT_LT(2 * work_within(1'000'000), work_within(kAmple));
}

TEST(Descents, OfTheLibrariesAgree) {
  const Model model = chain(7);
  const Problem& problem = Access::problem(model);
  local::Functions functions(problem);
  local::Subproblem subproblem(functions);
  const Deadline deadline;
  const local::Allowance allowance{&functions, kAmple, &deadline};
  std::vector<double> start(7, 1), multipliers(7);
  ASSERT_TRUE(subproblem.reduce(start, problem.box()));
  for (const bool exact_hessian : {true, false}) {
    std::vector<double> x = start;
    ASSERT_TRUE(local::descend_by_ipopt(subproblem, x, multipliers, exact_hessian, allowance));
    EXPECT_NEAR(x[3], 2, 1e-6);
    EXPECT_NEAR(multipliers[3], -0.25, 1e-5);
  }
  local::descend_by_slsqp(subproblem, start, allowance);
  EXPECT_NEAR(start[3], 2, 1e-6);
}

}  // namespace
}  // namespace infimum
