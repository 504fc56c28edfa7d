#include "fuzz/harness.h"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace infimum;
  return fuzz::check([&](formats::Input& input, Problem& problem) {
    formats::mod::read(input, input.add("input.mod", {bytes, size}), {}, problem);
  });
}
