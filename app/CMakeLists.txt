file(GLOB command_sources CONFIGURE_DEPENDS *.cpp)
add_executable(infimum_cli ${command_sources})
set_target_properties(infimum_cli PROPERTIES OUTPUT_NAME infimum RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(infimum_cli PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(infimum_cli PRIVATE infimum fmt::fmt)

if(SKBUILD)
  link_for_wheel(infimum_cli)
  install(TARGETS infimum_cli DESTINATION ${SKBUILD_SCRIPTS_DIR})
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT INFIMUM_SANITIZE)
  # Loading the shared C++ runtime takes longer than solving a small model.
  target_link_options(infimum_cli PRIVATE -static-libstdc++ -static-libgcc LINKER:--as-needed,--gc-sections,-O1)
endif()
