find_package(GTest REQUIRED)
include(GoogleTest)

# One program for the tests of each folder, named after it: test_lp, test_methods_ratios.
function(add_folder_tests folder)
  string(REPLACE "/" "_" name "test_${folder}")
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name} ${files})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/src .)
  target_compile_definitions(${name} PRIVATE INFIMUM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # The time goes to the library; optimizing the tests themselves only slows the build.
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE infimum fmt::fmt GTest::gtest_main ${ARGN})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()
add_folder_tests(lp)

pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr)
add_folder_tests(interval PkgConfig::MPFR)
add_folder_tests(operators)
add_folder_tests(model)
add_folder_tests(search)
add_folder_tests(local)
add_folder_tests(formats)
