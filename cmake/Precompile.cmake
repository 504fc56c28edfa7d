# Reading the standard headers is a third of the time that a small file takes to compile.
set(common_headers <algorithm> <array> <atomic> <chrono> <cmath> <functional> <memory> <numeric> <optional> <span>
                   <stdexcept> <string> <vector> <fmt/core.h>)
target_precompile_headers(infimum PRIVATE ${common_headers})
set(precompiled infimum)

if(INFIMUM_TESTS)
  get_directory_property(tests DIRECTORY tests BUILDSYSTEM_TARGETS)
  list(FILTER tests INCLUDE REGEX "^test_")
  list(POP_FRONT tests first)
  target_precompile_headers(${first} PRIVATE ${common_headers} <random> <gtest/gtest.h>)
  foreach(test IN LISTS tests)
    target_precompile_headers(${test} REUSE_FROM ${first})
  endforeach()
  list(APPEND precompiled ${first})
endif()

# Lets ccache keep them.
foreach(target IN LISTS precompiled)
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endforeach()
