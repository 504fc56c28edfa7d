execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(infimum_python NB_SUPPRESS_WARNINGS ${binding_sources})
target_compile_options(nanobind-static PRIVATE -w)
target_include_directories(infimum_python PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(infimum_python PRIVATE infimum fmt::fmt)
set_target_properties(infimum_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY infimum)

if(SKBUILD)
  link_for_wheel(infimum_python)
  install(TARGETS infimum_python LIBRARY DESTINATION infimum)
else()
  # So that PYTHONPATH=build/python finds the whole package.
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} infimum/*.py)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/infimum)
  foreach(module IN LISTS modules)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module} SYMBOLIC)
  endforeach()
endif()
