# Compiles the report's pages and scripts into the library, so that it needs no file at run time.
find_file(MIXSHELL_THREE_JS three.min.js PATHS /usr/share/javascript/three REQUIRED)
find_file(MIXSHELL_ORBIT_CONTROLS_JS OrbitControls.js
  PATHS /usr/share/javascript/three/examples/js/controls REQUIRED)
find_file(MIXSHELL_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)

# Defines a string mixshell::assets::name_ending in the target for each file name.ending.
function(embed_assets target)
  set(code "#include <output/assets.h>\n\nusing namespace std::string_view_literals;\n")
  foreach(file IN LISTS ARGN)
    get_filename_component(name ${file} NAME)
    string(MAKE_C_IDENTIFIER ${name} name)
    string(TOLOWER ${name} name)
    file(READ ${file} text)
    string(REGEX REPLACE "\n//# sourceMappingURL=[^\n]*" "" text "${text}")
    string(APPEND code
      "\nconst std::string_view mixshell::assets::${name} = R\"asset(${text})asset\"sv;\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/assets.cc)
  file(WRITE ${source}.new "${code}")
  file(COPY_FILE ${source}.new ${source} ONLY_IF_DIFFERENT)
  target_sources(${target} PRIVATE ${source})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
endfunction()

file(GLOB report_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/output/report/*)
embed_assets(mixshell
  ${report_files} ${MIXSHELL_THREE_JS} ${MIXSHELL_ORBIT_CONTROLS_JS} ${MIXSHELL_CHART_JS})
