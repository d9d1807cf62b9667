# Gathers the package in python/mixshell of the build directory. scripts/run names this target,
# with Python or without.
add_custom_target(mixshell_python ALL)

function(has_numpy result interpreter)
  execute_process(COMMAND ${interpreter} -c "import numpy" RESULT_VARIABLE status ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

find_program(Python_EXECUTABLE python3 VALIDATOR has_numpy DOC "A Python that has NumPy")
find_path(MIXSHELL_PYBIND11_INCLUDE_DIR pybind11/pybind11.h)
if(Python_EXECUTABLE AND MIXSHELL_PYBIND11_INCLUDE_DIR)
  find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
endif()

option(MIXSHELL_WITH_PYTHON "Build the Python package; see doc/python.md" ${Python_FOUND})
if(NOT MIXSHELL_WITH_PYTHON)
  return()
elseif(NOT Python_FOUND)
  message(FATAL_ERROR "MIXSHELL_WITH_PYTHON is on, but pybind11, NumPy or the headers of Python "
    "were not found. Install them, or set Python_EXECUTABLE.")
endif()

set(package ${PROJECT_BINARY_DIR}/python/mixshell)
set(version ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
# Debian's Python searches this folder under both /usr and /usr/local.
set(MIXSHELL_PYTHON_DIRECTORY lib/python${version}/dist-packages
  CACHE STRING "Where the Python package is installed, under the prefix")

find_library(MIXSHELL_P4EST p4est HINTS ${P4EST_DIR} PATH_SUFFIXES lib REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS source/*.cc)
Python_add_library(mixshell_core MODULE WITH_SOABI ${sources})
target_include_directories(mixshell_core SYSTEM PRIVATE ${MIXSHELL_PYBIND11_INCLUDE_DIR})
target_link_libraries(mixshell_core PRIVATE
  mixshell mixshell_internal nlohmann_json::nlohmann_json ${MIXSHELL_P4EST})
cmake_path(ABSOLUTE_PATH MIXSHELL_PYTHON_DIRECTORY BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
  OUTPUT_VARIABLE installed)
file(RELATIVE_PATH package_to_library ${installed}/mixshell ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(mixshell_core PROPERTIES
  OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden
  INSTALL_RPATH $ORIGIN/${package_to_library})
add_dependencies(mixshell_python mixshell_core)

file(GLOB modules CONFIGURE_DEPENDS mixshell/*.py mixshell/*.pyi mixshell/py.typed)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  add_custom_command(OUTPUT ${package}/${name}
    COMMAND ${CMAKE_COMMAND} -E copy ${module} ${package}/${name} DEPENDS ${module})
  target_sources(mixshell_python PRIVATE ${package}/${name})
endforeach()

execute_process(COMMAND ${Python_EXECUTABLE} -c "import numpy; print(numpy.__path__[0])"
  OUTPUT_VARIABLE numpy OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
cmake_path(GET numpy PARENT_PATH numpy_folder)
file(CONFIGURE OUTPUT ${package}/numpy_folder.txt CONTENT ${numpy_folder})

install(TARGETS mixshell_core DESTINATION ${MIXSHELL_PYTHON_DIRECTORY}/mixshell)
install(FILES ${modules} ${package}/numpy_folder.txt
  DESTINATION ${MIXSHELL_PYTHON_DIRECTORY}/mixshell)

math(EXPR next "${Python_VERSION_MINOR} + 1")
set(python_dependencies
  "python3 (>= ${version})" "python3 (<< ${Python_VERSION_MAJOR}.${next})" python3-numpy
  PARENT_SCOPE)
