# Builds the report's style and scripts into the library, as the header report/page.h.
foreach(name style.css charts.js sections.js)
  file(READ src/report/page/${name} ${name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/report/page/${name})
endforeach()
configure_file(src/report/page/page.h.in generated/report/page.h @ONLY)
target_include_directories(infimum PRIVATE ${PROJECT_BINARY_DIR}/generated)
