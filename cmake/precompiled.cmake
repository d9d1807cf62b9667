# Most of a file's time to compile goes into the headers that nearly all files share.
set(common_headers
  <deal.II/base/function.h> <deal.II/base/point.h> <fmt/core.h> <mpi.h>
  <algorithm> <chrono> <filesystem> <functional> <map> <numbers> <numeric> <optional> <set> <span>)
target_precompile_headers(mixshell PRIVATE ${common_headers})
target_precompile_headers(mixshell_kernels PRIVATE ${common_headers})

if(MIXSHELL_BUILD_TESTS)
  # GoogleMock has a function Assert, so it must precede deal.II's macro.
  target_precompile_headers(test_main PRIVATE <gmock/gmock.h> <random> ${common_headers})
  get_directory_property(test_targets DIRECTORY tests BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS test_targets)
    get_target_property(libraries ${target} LINK_LIBRARIES)
    if(test_main IN_LIST libraries)
      target_precompile_headers(${target} REUSE_FROM test_main)
    endif()
  endforeach()
endif()

# These warnings come from the optimiser. GCC 12 gives false ones inside std::string and
# std::vector, and which it gives changes with what is precompiled.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  target_compile_options(mixshell_internal INTERFACE
    -Wno-array-bounds -Wno-restrict -Wno-stringop-overflow -Wno-stringop-overread
    -Wno-error=maybe-uninitialized -Wno-error=nonnull -Wno-error=free-nonheap-object
    -Wno-error=use-after-free -Wno-error=dangling-pointer -Wno-error=alloc-size-larger-than=)
endif()
