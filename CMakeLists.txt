cmake_minimum_required(VERSION 3.25)
project(mixshell
  VERSION 1.0.0
  DESCRIPTION "Mixed isogeometric solver for thin shells"
  LANGUAGES C CXX)

option(MIXSHELL_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MIXSHELL_WARNINGS_AS_ERRORS "Stop at a compiler warning" ${PROJECT_IS_TOP_LEVEL})
option(MIXSHELL_NATIVE "Tune for this processor; the result may not run on others" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/compiler.cmake)

add_subdirectory(source)

if(MIXSHELL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
