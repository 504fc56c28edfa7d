#include "lp/kernels.h"

#include <cstdint>

namespace infimum::lp {
namespace {

/// The loops, written once for vectors of any width. They are inlined into functions that name a processor.
template <class Vector>
struct Loops {
  static constexpr int kLanes = sizeof(Vector) / sizeof(double);
  static constexpr int kParts = kBlock / kLanes;
  using Bits = decltype(Vector{} < Vector{});

  [[gnu::always_inline]] static void add_to_block(double* target, double factor, const double* source) {
#pragma GCC unroll 4
    for (int part = 0; part < kParts; ++part) {
      Vector& old = reinterpret_cast<Vector*>(target)[part];
      const Vector sum = old + factor * reinterpret_cast<const Vector*>(source)[part];
      const auto size = reinterpret_cast<Vector>(reinterpret_cast<Bits>(sum) & INT64_MAX);
      const auto noise = reinterpret_cast<Vector>(reinterpret_cast<Bits>(old * kCancellation) & INT64_MAX);
      old = size < noise ? Vector{} : sum;
    }
  }

  [[gnu::always_inline]] static void eliminate(std::span<const ScaledRow> targets, const double* source,
                                               std::span<const int> offsets) {
    for (const ScaledRow target : targets) {
      for (const int offset : offsets) add_to_block(target.values + offset, target.factor, source + offset);
    }
  }

  [[gnu::always_inline]] static void add_multiple(double* target, double factor, const double* source,
                                                  int size) {
    for (int j = 0; j < size; j += kBlock) add_to_block(target + j, factor, source + j);
  }

  template <bool kSquared>
  [[gnu::always_inline]] static double sum_of_products(const double* a, const double* b, int size) {
    Vector sums[kParts] = {};
    for (int j = 0; j < size; j += kBlock) {
#pragma GCC unroll 4
      for (int part = 0; part < kParts; ++part) {
        const Vector product =
            reinterpret_cast<const Vector*>(a + j)[part] * reinterpret_cast<const Vector*>(b + j)[part];
        sums[part] += kSquared ? product * product : product;
      }
    }
    double lanes[kBlock];
    __builtin_memcpy(lanes, sums, sizeof(lanes));
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
  }
};

// An attribute cannot be a template argument, hence the macro.
#define INFIMUM_DEFINE_KERNELS(Name, bytes, ...)                                                          \
  struct Name {                                                                                           \
    using Vector = double __attribute__((vector_size(bytes)));                                            \
    __VA_ARGS__ static void eliminate(std::span<const ScaledRow> targets, const double* source,           \
                                      std::span<const int> offsets) {                                     \
      Loops<Vector>::eliminate(targets, source, offsets);                                                 \
    }                                                                                                     \
    __VA_ARGS__ static void add_multiple(double* target, double factor, const double* source, int size) { \
      Loops<Vector>::add_multiple(target, factor, source, size);                                          \
    }                                                                                                     \
    __VA_ARGS__ static double dot(const double* a, const double* b, int size) {                           \
      return Loops<Vector>::sum_of_products<false>(a, b, size);                                           \
    }                                                                                                     \
    __VA_ARGS__ static double squared_norm(const double* a, const double* weights, int size) {            \
      return Loops<Vector>::sum_of_products<true>(a, weights, size);                                      \
    }                                                                                                     \
    static constexpr Kernels kTable{eliminate, add_multiple, dot, squared_norm};                          \
  }

INFIMUM_DEFINE_KERNELS(Portable, 16, [[gnu::hot]]);
#ifdef __x86_64__
INFIMUM_DEFINE_KERNELS(Avx2, 32, [[gnu::target("avx2")]]);
INFIMUM_DEFINE_KERNELS(Avx512, 64, [[gnu::target("avx512f,avx512dq")]]);
#endif

}  // namespace

const Kernels& kernels() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512dq")) return Avx512::kTable;
  if (__builtin_cpu_supports("avx2")) return Avx2::kTable;
#endif
  return Portable::kTable;
}

}  // namespace infimum::lp
