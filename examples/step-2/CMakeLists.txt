cmake_minimum_required(VERSION 3.25)
project(step-2 LANGUAGES C CXX)

# The hint finds the checkout's own build. Elsewhere, install mixshell or set mixshell_DIR.
find_package(mixshell 1 REQUIRED HINTS ${PROJECT_SOURCE_DIR}/../../build)

add_executable(step-2 step-2.cc)
target_link_libraries(step-2 PRIVATE mixshell::mixshell)

add_custom_target(run COMMAND step-2 USES_TERMINAL)
