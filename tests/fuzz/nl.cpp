#include "formats/nl/reader.h"
#include "fuzz/harness.h"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace infimum;
  return fuzz::check([&](formats::Input& input, Problem& problem) {
    formats::nl::read(input, input.add("input.nl", {bytes, size}), problem);
  });
}
