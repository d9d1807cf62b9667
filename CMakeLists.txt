cmake_minimum_required(VERSION 3.25)
project(mixshell
  VERSION 1.0.0
  DESCRIPTION "Mixed isogeometric solver for thin shells"
  LANGUAGES C CXX)

option(MIXSHELL_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MIXSHELL_WARNINGS_AS_ERRORS "Stop at a compiler warning" ${PROJECT_IS_TOP_LEVEL})
option(MIXSHELL_NATIVE "Tune for this processor; the result may not run on others" OFF)
# A compiler cache cannot share what was compiled with precompiled headers.
include(CMakeDependentOption)
cmake_dependent_option(MIXSHELL_PRECOMPILED_HEADERS "Precompile common headers" ON
  "NOT CMAKE_CXX_COMPILER_LAUNCHER" OFF)
option(MIXSHELL_UNITY_BUILD "Compile the files of each folder together" ON)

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
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(python)
endif()

if(MIXSHELL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/kernels.cmake)
if(MIXSHELL_PRECOMPILED_HEADERS)
  include(cmake/precompiled.cmake)
endif()
if(MIXSHELL_UNITY_BUILD)
  include(cmake/unity.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
else()
  include(cmake/release_dealii.cmake)
  cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL mixshell_use_release_dealii)
endif()
