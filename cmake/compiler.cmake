# What every target of the project is compiled with.
add_library(mixshell_internal INTERFACE)
target_compile_features(mixshell_internal INTERFACE cxx_std_20)
target_include_directories(mixshell_internal INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/source)
target_compile_options(mixshell_internal INTERFACE
  -Wall -Wextra -Wpedantic -Wno-psabi -fno-math-errno
  $<$<BOOL:${MIXSHELL_WARNINGS_AS_ERRORS}>:-Werror>
  $<$<BOOL:${MIXSHELL_NATIVE}>:-march=native>)
target_link_libraries(mixshell_internal INTERFACE mixshell::dealii fmt::fmt)

# Outside the numerical kernels -O3 gains nothing and doubles the time to compile.
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")
