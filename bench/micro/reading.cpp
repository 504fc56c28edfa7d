// Reading files of 5, 16 and 50 MB: bytes a second, and the peak of memory for each byte of the file. Both
// stay level if reading is linear.
#include <cstdio>
#include <fstream>
#include <random>

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <infimum/read.h>
#include <malloc.h>
#include <unistd.h>

#include "formats/files.h"

namespace {

constexpr int kLinearTerms = 10;
constexpr int kRowsPerVariable = 2;

/// Text with random coefficients of six digits, and random variables.
class Draft {
 public:
  template <class... Values>
  void put(fmt::format_string<Values...> format, Values&&... values) {
    text += fmt::format(format, std::forward<Values>(values)...);
  }
  double coefficient() { return static_cast<double>(100'000 + random_() % 900'000) / 1e5; }
  int below(int count) { return static_cast<int>(random_() % count); }

  std::string text;

 private:
  std::mt19937 random_{1};
};

/// Sparse rows, each of ten linear terms, a product and an exponential.
std::string sparse_mod(int bytes) {
  const int rows = bytes / 232, n = rows / kRowsPerVariable;
  Draft file;
  for (int j = 0; j < n; ++j) file.put("var x{} >= 0, <= {};\n", j, file.coefficient());
  for (int i = 0; i < rows; ++i) {
    file.put("subject to c{}: ", i);
    for (int k = 0; k < kLinearTerms; ++k) file.put("{}*x{} + ", file.coefficient(), file.below(n));
    file.put("x{}*x{} - exp(x{}) <= {};\n", file.below(n), file.below(n), file.below(n), file.coefficient());
  }
  return file.text;
}

/// The same kind of model.
std::string sparse_nl(int bytes) {
  const int rows = bytes / 208, n = rows / kRowsPerVariable;
  Draft file;
  file.put("g3 1 1 0\n{1} {0} 0\n{0} 0\n0 0\n{1} 0 0\n0 0 0 1\n0 0 0 0 0\n{2} 0\n0 0\n0 0 0 0 0\n", rows, n,
           kLinearTerms * rows);
  for (int i = 0; i < rows; ++i)
    file.put("C{}\no1\no2\nv{}\nv{}\no44\nv{}\n", i, file.below(n), file.below(n), file.below(n));
  file.put("r\n");
  for (int i = 0; i < rows; ++i) file.put("1 {}\n", file.coefficient());
  file.put("b\n");
  for (int j = 0; j < n; ++j) file.put("0 0 {}\n", file.coefficient());
  for (int i = 0; i < rows; ++i) {
    file.put("J{} {}\n", i, kLinearTerms);
    for (int k = 0; k < kLinearTerms; ++k) file.put("{} {}\n", file.below(n), file.coefficient());
  }
  return file.text;
}

/// One sum of millions of terms.
std::string flat_sum_mod(int bytes) {
  constexpr int kVariables = 1000;
  Draft file;
  for (int j = 0; j < kVariables; ++j) file.put("var x{};\n", j);
  file.put("minimize f: 0");
  while (file.text.size() < bytes) file.put(" + {}*x{}", file.coefficient(), file.below(kVariables));
  return file.text + ";\n";
}

/// An indexed model whose matrix is a table of data.
std::string table_mod(int bytes) {
  constexpr int kColumns = 1000;
  Draft file;
  file.put("param m; param a {{1..m, 1..{0}}}; var x {{1..{0}}} >= 0;\n", kColumns);
  file.put("subject to c {{i in 1..m}}: sum {{j in 1..{}}} a[i,j]*x[j] <= 1;\ndata;\nparam a:", kColumns);
  for (int j = 1; j <= kColumns; ++j) file.put(" {}", j);
  file.put(" :=");
  int rows = 0;
  while (file.text.size() < bytes) {
    file.put("\n{}", ++rows);
    for (int j = 0; j < kColumns; ++j) file.put(" {}", file.coefficient());
  }
  file.put(";\nparam m := {};\n", rows);
  return file.text;
}

double peak_bytes() {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word && word != "VmHWM:";) continue;
  status >> kilobytes;
  return 1024 * kilobytes;
}

void reading(benchmark::State& state, std::string (*generate)(int)) {
  const std::string path = fmt::format("{}/infimum-reading-{}", P_tmpdir, ::getpid());
  std::size_t bytes = 0;
  {
    const std::string text = generate(static_cast<int>(state.range(0)) * 1'000'000);
    infimum::formats::write_file(path, text);
    bytes = text.size();
  }
  ::malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
  const double before = peak_bytes();
  for ([[maybe_unused]] auto round : state) benchmark::DoNotOptimize(infimum::read(path).variable_count());
  std::remove(path.c_str());
  const double megabytes = static_cast<double>(bytes) / 1e6;
  state.counters["MB"] = megabytes;
  state.counters["speed_MB"] = benchmark::Counter(megabytes, benchmark::Counter::kIsIterationInvariantRate);
  state.counters["memory_per_byte"] = (peak_bytes() - before) / static_cast<double>(bytes);
}

void file_sizes(benchmark::internal::Benchmark* family) {
  family->Arg(5)->Arg(16)->Arg(50)->Iterations(3)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(reading, sparse_mod, sparse_mod)->Apply(file_sizes);
BENCHMARK_CAPTURE(reading, flat_sum_mod, flat_sum_mod)->Apply(file_sizes);
BENCHMARK_CAPTURE(reading, table_mod, table_mod)->Apply(file_sizes);
BENCHMARK_CAPTURE(reading, sparse_nl, sparse_nl)->Apply(file_sizes);

}  // namespace
