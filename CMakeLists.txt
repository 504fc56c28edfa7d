cmake_minimum_required(VERSION 3.25)
project(infimum VERSION 0.1.0 DESCRIPTION "Deterministic global optimization with proven bounds" LANGUAGES CXX)

option(INFIMUM_TESTS "Build the tests" OFF)
option(INFIMUM_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Outward rounding relies on each operation being rounded once, as written.
add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra -Wpedantic -Wshadow -Wno-sign-compare)
if(INFIMUM_WERROR)
  add_compile_options(-Werror)
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(NLOPT REQUIRED IMPORTED_TARGET nlopt)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(infimum STATIC ${sources})
target_include_directories(infimum PUBLIC include PRIVATE src)
target_link_libraries(infimum PRIVATE Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json PkgConfig::NLOPT ${CMAKE_DL_LIBS})
set_source_files_properties(src/methods/solve.cpp PROPERTIES COMPILE_DEFINITIONS INFIMUM_VERSION="${PROJECT_VERSION}")

if(EXISTS ${PROJECT_SOURCE_DIR}/src/methods/solve.cpp)
  add_subdirectory(app)
endif()

if(INFIMUM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
