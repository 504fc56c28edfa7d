#include <array>

#include "fuzz/harness.h"

namespace {

/// Has a name for each form that data can take.
constexpr const char* kModel = R"(
  set I default {1}; set J default {'a'}; set P within I cross J default {}; set T dimen 3 default {};
  set S {I} default {}; param n integer, >= 0, default 1; param s symbolic default 'a';
  param u {I} default 0; param v {I} <= 100, default 1; param a {I, J} default 0; param t {T} default 0;
  var x {i in I} >= u[i], <= v[i];
  minimize f: n + sum {(i, j) in P: j != s} a[i, j] * x[i]^2 + sum {(i, j, k) in T} t[i, j, k];
  subject to c {i in I}: x[i] <= card(S[i]);)";

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace infimum;
  return fuzz::check([&](formats::Input& input, Problem& problem) {
    const formats::Source& model = input.add("input.mod", kModel);
    formats::mod::read(input, model, std::array{&input.add("input.dat", {bytes, size})}, problem);
  });
}
