# Tests of the whole program: each test_*.py here, and each parameter file under tests/ or prm/ that
# has comments for run_case.py.
find_package(Python3 3.10 REQUIRED)
find_program(MPIEXEC_EXECUTABLE NAMES mpirun mpiexec REQUIRED)

function(add_program_test name)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT
    "MIXSHELL=$<TARGET_FILE:mixshell_program>;MPIEXEC=${MPIEXEC_EXECUTABLE};DEAL_II_NUM_THREADS=1")
endfunction()

file(GLOB_RECURSE cases CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/tests/*.prm ${PROJECT_SOURCE_DIR}/prm/*.prm)
foreach(case IN LISTS cases)
  file(STRINGS ${case} comments REGEX "^ *#:")
  if(comments)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${case})
    string(REGEX REPLACE "^tests/|\\.prm$" "" name ${name})
    add_program_test(${name} ${CMAKE_CURRENT_SOURCE_DIR}/run_case.py ${case})
    if(comments MATCHES "#: *slow")
      set_tests_properties(${name} PROPERTIES LABELS slow)
    endif()
  endif()
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REGEX REPLACE "^test_" "cases/" name ${name})
  add_program_test(${name} ${script})
endforeach()
