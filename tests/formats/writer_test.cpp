#include "formats/mod/writer.h"

#include <cmath>
#include <random>

#include "formats/support.h"

namespace infimum::testing {
namespace {

Interval objective_at(const Model& model, const Box& point) {
  const Problem& problem = Access::problem(model);
  Evaluator<Interval> values(problem.graph, problem.roots());
  values.evaluate(point);
  return values[problem.objective];
}

Expression random_expression(std::mt19937& random, std::vector<Expression> pool) {
  constexpr double kNumbers[] = {-3, -1, 0, 0.1, 1, 2, 1e16, 1.0 / 3};
  for (int step = 0; step < 12; ++step) {
    const Expression a = pool[random() % pool.size()], b = pool.back();
    const double c = kNumbers[random() % std::size(kNumbers)];
    const Expression choices[] = {a + b,     a - b,  b + c,  c - b,     c * b,     a * b,      b * a * c,
                                  a / b,     c / b,  b / 3,  -b,        pow(b, 3), pow(b, -1), pow(2, b),
                                  pow(b, a), log(b), sin(b), min(a, b), max(b, c)};
    pool.push_back(choices[random() % std::size(choices)]);
  }
  return pool.back();
}

TEST(Writer, KeepsTheValueAndTheDomainOfRandomExpressions) {
  std::mt19937 random(1);
  int compared = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    Model model;
    const std::vector<Expression> variables{model.add_variable(), model.add_variable()};
    if (error_from([&] { model.minimize(random_expression(random, variables)); }) != "no error") continue;
    const std::string text = to_mod(model);
    const Box point{0.75, 1.25};
    const Interval before = objective_at(model, point), after = objective_at(parse(text), point);
    ASSERT_EQ(before.is_empty(), after.is_empty()) << text;
    if (before.is_empty()) continue;
    ASSERT_LE(intersect(before, after).lower - intersect(before, after).upper, 1e-15 * before.magnitude())
        << text;
    ++compared;
  }
  EXPECT_GT(compared, 400);
}

TEST(Writer, KeepsConstantsThatTheReaderWouldFoldOrRefuse) {
  EXPECT_EQ(objective_of("var x; var y; minimize f: 1*(x + 1e16) + y + 1;"), "1*(x + 1e+16) + y + 1");
  EXPECT_EQ(objective_of("var x; minimize f: log(0*x) + x/(0*x);"), "log((0*x + 0)) + x/(0*x + 0)");
}

TEST(Writer, KeepsAnyName) {
  const std::vector<std::string> names{
      "x", "x", "x_2", "in", "Infinity", "sum", "exp", "2 \"a\"\n%41\\", "\xFF", "θ", "part1", "Reals"};
  Model model;
  Expression total = 0;
  for (const std::string& name : names) total += model.add_variable(0, 1, name);
  const Index y = model.add_index(0, 1, "x"), z = model.add_index(y, total, "x");
  model.for_all({y, z}, exp(total) * y <= z, {y >= total}, "for all");
  const Model copy = parse(to_mod(model));
  for (int j = 0; j < names.size(); ++j) EXPECT_EQ(copy.variable_name(j), names[j]);
  EXPECT_EQ(Access::problem(copy).indices[1].name, "x");
  EXPECT_EQ(Access::problem(copy).for_alls[0].constraint.name, "for all");
  EXPECT_EQ(Access::problem(copy).for_alls[0].conditions.size(), 1);
}

TEST(Writer, StaysLinearOnSharedAndDeepExpressions) {
  Model model;
  const Variable x = model.add_variable();
  const Index y = model.add_index(0, 1);
  Expression deep = x, shared = x * y;
  for (int k = 0; k < 20'000; ++k) deep = sin(deep);
  for (int k = 0; k < 200; ++k) shared = cos(shared) + sin(shared);
  model.minimize(deep);
  model.for_all({y}, shared <= 1);
  const std::string text = to_mod(model);
  EXPECT_LT(text.size(), 130'000);
  const Model copy = parse(text);
  EXPECT_EQ(Access::problem(copy).graph.size(), Access::problem(model).graph.size());
  EXPECT_EQ(objective_at(copy, {0.5}), objective_at(model, {0.5}));
  EXPECT_EQ(formats::mod::expression_text(Access::problem(model), Access::node(shared), 10), "cos(cos(co...");
}

TEST(Writer, TakesAForAllConstraintOfManyIndices) {
  Model model;
  std::vector<Index> indices;
  Expression total = model.add_variable();
  for (int k = 0; k < 50; ++k) total += indices.emplace_back(model.add_index(0, 1));
  model.for_all(indices, sin(total) <= cos(total));
  const Model copy = parse(to_mod(model));
  EXPECT_EQ(Access::problem(copy).for_alls[0].indices.size(), 50);
}

TEST(Writer, ReplacesAFileWholeOrNotAtAll) {
  Scratch folder;
  const std::string path = folder.write("m.mod", "old");
  write(parse("var x in [2, 1];"), path);
  EXPECT_EQ(to_mod(read(path)), "var x >= 2, <= 1;\nminimize objective: 0;\n");
  EXPECT_EQ(error_from([&] { write(Model(), path + "/m.mod"); }),
            path + "/m.mod: cannot write the file: Not a directory");
}

}  // namespace
}  // namespace infimum::testing
