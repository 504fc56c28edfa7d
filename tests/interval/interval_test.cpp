#include <gtest/gtest.h>
#include <mpfr.h>

#include "interval/samples.h"

namespace infimum {
namespace {

constexpr int kTrials = 4000;

class Real {
 public:
  explicit Real(double x = 0, int bits = 53) {
    mpfr_init2(value_, bits);
    mpfr_set_d(value_, x, MPFR_RNDN);
  }
  Real(const Real&) = delete;
  ~Real() { mpfr_clear(value_); }
  operator mpfr_ptr() { return value_; }

 private:
  mpfr_t value_;
};

/// The doubles next to the exact result; empty where that is undefined.
template <class Function, class... Arguments>
Interval exact(Function function, Arguments... arguments) {
  Real low;
  Real high;
  mpfr_clear_flags();
  function(low, Real(arguments)..., MPFR_RNDD);
  function(high, Real(arguments)..., MPFR_RNDU);
  if (mpfr_nanflag_p() != 0 || mpfr_divby0_p() != 0) return Interval::none();
  return {mpfr_get_d(low, MPFR_RNDD), mpfr_get_d(high, MPFR_RNDU)};
}

struct Elementary {
  const char* name;
  Interval (*range)(Interval);
  double (*libm)(double);
  int (*oracle)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
};

const std::array<Elementary, 16> kElementary{{{"sqrt", sqrt, std::sqrt, mpfr_sqrt},
                                              {"exp", exp, std::exp, mpfr_exp},
                                              {"log", log, std::log, mpfr_log},
                                              {"log10", log10, std::log10, mpfr_log10},
                                              {"sin", sin, std::sin, mpfr_sin},
                                              {"cos", cos, std::cos, mpfr_cos},
                                              {"tan", tan, std::tan, mpfr_tan},
                                              {"asin", asin, std::asin, mpfr_asin},
                                              {"acos", acos, std::acos, mpfr_acos},
                                              {"atan", atan, std::atan, mpfr_atan},
                                              {"sinh", sinh, std::sinh, mpfr_sinh},
                                              {"cosh", cosh, std::cosh, mpfr_cosh},
                                              {"tanh", tanh, std::tanh, mpfr_tanh},
                                              {"asinh", asinh, std::asinh, mpfr_asinh},
                                              {"acosh", acosh, std::acosh, mpfr_acosh},
                                              {"atanh", atanh, std::atanh, mpfr_atanh}}};

TEST(Interval, ArithmeticEnclosesMpfr) {
  Samples samples(1);
  for (int trial = 0; trial < 10 * kTrials; ++trial) {
    const Interval a = samples.interval();
    const Interval b = samples.interval();
    const double x = samples.inside(a);
    const double y = samples.inside(b);
    ASSERT_TRUE((a + b).contains(exact(mpfr_add, x, y))) << a << b;
    ASSERT_TRUE((a - b).contains(exact(mpfr_sub, x, y))) << a << b;
    ASSERT_TRUE((a * b).contains(exact(mpfr_mul, x, y))) << a << b;
    ASSERT_TRUE((x * b).contains(exact(mpfr_mul, x, y))) << a << b;
    ASSERT_TRUE((a / b).contains(exact(mpfr_div, x, y))) << a << b;
    ASSERT_TRUE(square(a).contains(exact(mpfr_mul, x, x))) << a;
    ASSERT_TRUE(abs(a).contains(std::abs(x))) << a;
    ASSERT_TRUE(min(a, b).contains(std::min(x, y)) && max(a, b).contains(std::max(x, y))) << a << b;
    ASSERT_TRUE(solve_product(exact(mpfr_mul, x, y), b, a).contains(x)) << a << b;
    ASSERT_TRUE(a.contains(a.middle()) && std::isfinite(a.middle())) << a;
  }
}

TEST(Interval, FunctionsEncloseMpfr) {
  Samples samples(2);
  for (const Elementary& function : kElementary) {
    for (int trial = 0; trial < kTrials; ++trial) {
      const Interval a = samples.interval();
      const double x = samples.inside(a);
      ASSERT_TRUE(function.range(a).contains(exact(function.oracle, x))) << function.name << a << x;
    }
  }
}

TEST(Interval, PowersAndRootsEncloseMpfr) {
  Samples samples(3);
  for (int trial = 0; trial < 5 * kTrials; ++trial) {
    const Interval base = samples.interval();
    const Interval exponents = trial % 2 == 0 ? samples.interval() : Interval(samples.below(81) - 40);
    const double x = samples.inside(base);
    const double p = exponents.clamp(trial % 4 == 0 ? std::round(samples.number()) : samples.number());
    const Interval power = exact(mpfr_pow, x, p);
    ASSERT_TRUE(pow(base, exponents).contains(power)) << base << exponents << x << ' ' << p;
    ASSERT_TRUE(pow(base, p).contains(power)) << base << x << ' ' << p;
    if (x < 0 || p == 0 || power.is_empty()) continue;
    ASSERT_TRUE(root(power, p).contains(x)) << power << x << ' ' << p;
  }
}

TEST(Interval, LogAddExpEnclosesMpfr) {
  Samples samples(4);
  for (int trial = 0; trial < kTrials; ++trial) {
    const double a = samples.uniform(-1, 1) * (trial % 2 == 0 ? 2000 : 2);
    const double b = a + samples.uniform(-50, 50);
    Real sum(a, 200);
    Real term(b, 200);
    mpfr_exp(sum, sum, MPFR_RNDN);
    mpfr_exp(term, term, MPFR_RNDN);
    mpfr_add(sum, sum, term, MPFR_RNDN);
    mpfr_log(sum, sum, MPFR_RNDN);
    ASSERT_TRUE(log_add_exp(a, b).contains({mpfr_get_d(sum, MPFR_RNDD), mpfr_get_d(sum, MPFR_RNDU)}));
  }
  EXPECT_EQ(log_add_exp(Interval::entire(), Interval::at_least(3)), Interval::at_least(3));
}

TEST(Interval, LibmErrsByLessThanHalfTheAllowance) {
  const auto within_allowance = [](double value, Interval truth) {
    if (truth.is_empty() || !truth.is_bounded()) return true;
    const double ulp = truth.magnitude() - std::nextafter(truth.magnitude(), -1.0);
    return truth.distance(value) <= 0.5 * kLibmUlps * ulp;
  };
  Samples samples(5);
  for (int trial = 0; trial < kTrials; ++trial) {
    const double x = samples.number();
    for (const Elementary& function : kElementary) {
      ASSERT_TRUE(within_allowance(function.libm(x), exact(function.oracle, x))) << function.name << x;
    }
    const double p = samples.number();
    ASSERT_TRUE(within_allowance(std::pow(x, p), exact(mpfr_pow, x, p))) << x << '^' << p;
  }
}

TEST(Interval, PiIsEnclosed) { EXPECT_EQ(kPi, exact(mpfr_const_pi)); }

TEST(Interval, ExactResultsStayExact) {
  const Interval zero = 0.0;
  const Interval one = 1.0;
  EXPECT_EQ(one - one, zero);
  EXPECT_EQ(Interval(0.1) - 0.1, zero);
  EXPECT_EQ(zero * Interval::entire(), zero);
  EXPECT_EQ(0.5 * Interval(0.1, 0.3), Interval(0.05, 0.15));
  EXPECT_EQ(Interval(-3, 5) * Interval(2, 7), Interval(-21, 35));
  EXPECT_EQ(Interval(6, 9) / 3.0, Interval(2, 3));
  EXPECT_EQ(sqrt(Interval(0, 9)), Interval(0, 3));
  EXPECT_EQ(pow(Interval(-2, 3), 5), Interval(-32, 243));
  EXPECT_EQ(pow(zero, zero), one);
  EXPECT_EQ(pow(Interval(0, 1), 0.3), Interval(0, 1));
  for (const Interval value : {exp(zero), cos(zero), cosh(zero)}) EXPECT_EQ(value, one);
  for (const Interval value : {log(one), log10(one), acos(one), sin(zero), tan(zero), asin(zero), atan(zero),
                               sinh(zero), tanh(zero)}) {
    EXPECT_EQ(value, zero);
  }
}

TEST(Interval, InexactResultsAreNarrow) {
  for (const Elementary& function : kElementary) {
    for (const double x : {0.3, 1.7}) {
      const Interval y = function.range(x);
      EXPECT_TRUE(y.is_empty() || y.width() < 1e-14 * y.magnitude()) << function.name;
    }
  }
}

TEST(Interval, UndefinedPointsAreLeftOut) {
  EXPECT_EQ(Interval(1.0) / Interval(0, 1), Interval::at_least(1));
  EXPECT_EQ(Interval(1.0) / Interval(-1, -0.0), Interval::at_most(-1));
  EXPECT_EQ(Interval(1.0) / Interval(-1, 1), Interval::entire());
  EXPECT_EQ(tan(Interval(1, 2)), Interval::entire());
  EXPECT_EQ(log(Interval(-1, 1)), Interval::at_most(0));
  for (const Interval value : {Interval(1.0) / 0.0, log(Interval(-1, 0)), sqrt(Interval(-2, -1)),
                               pow(Interval(-8.0), 1.0 / 3), pow(Interval(-0.0), -1), asin(Interval(2, 3)),
                               atanh(Interval(1, 2)), solve_product(1.0, 0.0, Interval::entire())}) {
    EXPECT_TRUE(value.is_empty()) << value;
  }
}

}  // namespace
}  // namespace infimum
