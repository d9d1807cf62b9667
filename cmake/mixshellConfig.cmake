# find_package(mixshell) defines the target mixshell::mixshell, which brings deal.II with it.
include(${CMAKE_CURRENT_LIST_DIR}/dealii.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/mixshellTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/release_dealii.cmake)
cmake_language(DEFER CALL mixshell_use_release_dealii)
