#include "lp/kernels.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace infimum::lp {
namespace {

/// The loops, written once for any processor. They are inlined into functions that are compiled for it.
template <class Processor>
struct Loops {
  using Vector = typename Processor::Vector;
  using Bits = decltype(Vector{} < Vector{});
  static constexpr int kLanes = sizeof(Vector) / sizeof(double);
  static constexpr int kParts = kBlock / kLanes;

  /// A vector at any address.
  struct [[gnu::packed, gnu::may_alias]] Unaligned {
    Vector lanes;
  };
  [[gnu::always_inline]] static Unaligned& at(double* values) {
    return *reinterpret_cast<Unaligned*>(values);
  }
  [[gnu::always_inline]] static const Unaligned& at(const double* values) {
    return *reinterpret_cast<const Unaligned*>(values);
  }

  [[gnu::always_inline]] static void add_unless_cancelled(double* target, const Vector& term) {
    const Vector old = at(target).lanes;
    const Vector sum = old + term;
    const auto size = reinterpret_cast<Vector>(reinterpret_cast<Bits>(sum) & INT64_MAX);
    const auto noise = reinterpret_cast<Vector>(reinterpret_cast<Bits>(old * kCancellation) & INT64_MAX);
    at(target).lanes = size < noise ? Vector{} : sum;
  }

  [[gnu::always_inline]] static void eliminate(std::span<const ScaledRow> targets, const double* source,
                                               std::span<const int> offsets) {
    for (const ScaledRow target : targets) {
      for (const int offset : offsets) {
#pragma GCC unroll 4
        for (int j = 0; j < kBlock; j += kLanes) {
          add_unless_cancelled(target.values + offset + j, target.factor * at(source + offset + j).lanes);
        }
      }
    }
  }

  [[gnu::always_inline]] static void add_multiple(double* target, double factor, const double* source,
                                                  int size) {
    for (int j = 0; j < size; j += kLanes) add_unless_cancelled(target + j, factor * at(source + j).lanes);
  }

  [[gnu::always_inline]] static void add_row(double* target, double factor, const double* source, int size) {
    for (int j = 0; j < size; j += kLanes) {
      __builtin_prefetch(source + size + j, 0, 2);
      at(target + j).lanes += factor * at(source + j).lanes;
    }
  }

  [[gnu::always_inline]] static void scale(double* values, double factor, int size) {
    for (int j = 0; j < size; j += kLanes) at(values + j).lanes *= factor;
  }

  [[gnu::always_inline]] static int find_blocks(const double* values, int size, int* offsets) {
    int count = 0;
    for (int start = 0; start < size; start += kBlock) {
      std::uint64_t bits = 0;
#pragma GCC unroll 8
      for (int j = 0; j < kBlock; ++j) bits |= std::bit_cast<std::uint64_t>(values[start + j]);
      offsets[count] = start;
      count += (bits & INT64_MAX) != 0;
    }
    return count;
  }

  template <bool kSquared>
  [[gnu::always_inline]] static double sum_of_products(const double* a, const double* b, int size) {
    Vector sums[kParts] = {};
    for (int j = 0; j < size; j += kBlock) {
#pragma GCC unroll 4
      for (int part = 0; part < kParts; ++part) {
        const Vector product = at(a + j + part * kLanes).lanes * at(b + j + part * kLanes).lanes;
        sums[part] += kSquared ? product * product : product;
      }
    }
    double lanes[kBlock];
    std::memcpy(lanes, sums, sizeof(lanes));
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
  }
  [[gnu::always_inline]] static double dot(const double* a, const double* b, int size) {
    return sum_of_products<false>(a, b, size);
  }
  [[gnu::always_inline]] static double squared_norm(const double* a, const double* weights, int size) {
    return sum_of_products<true>(a, weights, size);
  }

  /// A tile of so many rows by two vectors, which stays in registers.
  template <int kRows>
  [[gnu::always_inline]] static void add_tile(const Product& product, int row, int column) {
    double* const target = product.target + static_cast<std::size_t>(row) * product.target_stride + column;
    const double* const left = product.left + static_cast<std::size_t>(row) * product.left_stride;
    const double* right = product.right + (column - column % kPanel) * product.panel_rows + column % kPanel;
    Vector sums[kRows][2] = {};
#pragma GCC unroll 16
    for (int i = 0; i < 2 * kRows; ++i)
      __builtin_prefetch(target + i / 2 * product.target_stride + i % 2 * kLanes);
    for (int k = 0; k < product.depth; ++k, right += kPanel) {
#pragma GCC unroll 16
      for (int i = 0; i < 2 * kRows; ++i) {
        const Vector term = at(right + i % 2 * kLanes).lanes;
        Processor::multiply_add(sums[i / 2][i % 2], left[i / 2 * product.left_stride + k], term);
      }
    }
#pragma GCC unroll 16
    for (int i = 0; i < 2 * kRows; ++i) {
      add_unless_cancelled(target + i / 2 * product.target_stride + i % 2 * kLanes, sums[i / 2][i % 2]);
    }
  }

  [[gnu::always_inline]] static void add_product(const Product& product) {
    // So many columns of the right factor stay in the second-level cache.
    constexpr int kCachedColumns = 512;
    constexpr int kRows = kLanes == kBlock ? kTileRows : kTileRows / 2;
    const int columns = product.panels * kPanel;
    if (product.rows == 1) {
      for (int j = 0; j < columns; j += 2 * kLanes) add_tile<1>(product, 0, j);
      return;
    }
    for (int start = 0; start < columns; start += kCachedColumns) {
      const int end = std::min(start + kCachedColumns, columns);
      for (int i = 0; i < product.rows; i += kRows) {
        for (int j = start; j < end; j += 2 * kLanes) add_tile<kRows>(product, i, j);
      }
    }
  }
};

struct Portable {
  using Vector = double __attribute__((vector_size(16)));

  static void multiply_add(Vector& sum, double factor, const Vector& term) { sum += factor * term; }
  template <auto kLoop, class Result, class... Arguments>
  [[gnu::flatten]] static Result run(Arguments... arguments) {
    return kLoop(arguments...);
  }
};

#ifdef __x86_64__
struct Avx2 {
  using Vector = double __attribute__((vector_size(32)));

  [[gnu::target("avx2,fma")]] static void multiply_add(Vector& sum, double factor, const Vector& term) {
    sum = _mm256_fmadd_pd(_mm256_set1_pd(factor), term, sum);
  }
  template <auto kLoop, class Result, class... Arguments>
  [[gnu::target("avx2,fma"), gnu::flatten]] static Result run(Arguments... arguments) {
    return kLoop(arguments...);
  }
};

struct Avx512 {
  using Vector = double __attribute__((vector_size(64)));

  [[gnu::target("avx512dq")]] static void multiply_add(Vector& sum, double factor, const Vector& term) {
    sum = _mm512_fmadd_pd(_mm512_set1_pd(factor), term, sum);
  }
  template <auto kLoop, class Result, class... Arguments>
  [[gnu::target("avx512dq"), gnu::flatten]] static Result run(Arguments... arguments) {
    return kLoop(arguments...);
  }
};
#endif

template <class Processor>
constexpr Kernels kKernels{
    .eliminate = Processor::template run<Loops<Processor>::eliminate>,
    .add_multiple = Processor::template run<Loops<Processor>::add_multiple>,
    .add_row = Processor::template run<Loops<Processor>::add_row>,
    .scale = Processor::template run<Loops<Processor>::scale>,
    .find_blocks = Processor::template run<Loops<Processor>::find_blocks>,
    .dot = Processor::template run<Loops<Processor>::dot>,
    .squared_norm = Processor::template run<Loops<Processor>::squared_norm>,
    .add_product = Processor::template run<Loops<Processor>::add_product>,
};

}  // namespace

std::vector<const Kernels*> usable_kernels() {
  std::vector<const Kernels*> usable{&kKernels<Portable>};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) usable.push_back(&kKernels<Avx2>);
  if (__builtin_cpu_supports("avx512dq")) usable.push_back(&kKernels<Avx512>);
#endif
  return usable;
}

const Kernels& kernels() {
  static const Kernels* const fastest = usable_kernels().back();
  return *fastest;
}

}  // namespace infimum::lp
