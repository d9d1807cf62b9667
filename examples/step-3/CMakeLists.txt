cmake_minimum_required(VERSION 3.25)
project(step-3 LANGUAGES C CXX)

# The hint finds the checkout's own build. Elsewhere, install mixshell or set mixshell_DIR.
find_package(mixshell 1 REQUIRED HINTS ${PROJECT_SOURCE_DIR}/../../build)

add_library(cone MODULE step-3.cc)
target_link_libraries(cone PRIVATE mixshell::mixshell)

# File names in a parameter file are relative to it, so the case goes beside the plugin.
configure_file(cone.prm cone.prm COPYONLY)
add_custom_target(run COMMAND mixshell::program cone.prm DEPENDS cone USES_TERMINAL)
