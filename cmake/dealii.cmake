# Defines mixshell::dealii, the release build of deal.II with its include path.
find_package(deal.II 9.4 REQUIRED HINTS ${deal.II_DIR} ${DEAL_II_DIR} $ENV{DEAL_II_DIR})

foreach(feature MPI P4EST TRILINOS MUPARSER LAPACK)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "mixshell needs a deal.II that was built with ${feature}.")
  endif()
endforeach()

if(NOT TARGET mixshell::dealii)
  include(${DEAL_II_TARGET_CONFIG})
  get_target_property(dealii_library ${DEAL_II_TARGET_RELEASE} LOCATION)
  get_target_property(dealii_dependencies ${DEAL_II_TARGET_RELEASE} INTERFACE_LINK_LIBRARIES)
  # deal.II names several hundred libraries, which makes every link slow. A user's program may need
  # any of them, but mixshell's own build knows which it uses.
  if(CMAKE_PROJECT_NAME STREQUAL "mixshell")
    list(FILTER dealii_dependencies INCLUDE REGEX
      "lib(tbb|mpi|mpi_cxx|(trilinos_)?(epetra|ifpack|teuchos(core|comm|parameterlist)))\\.")
  endif()
  add_library(mixshell::dealii INTERFACE IMPORTED GLOBAL)
  target_include_directories(mixshell::dealii INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_link_libraries(mixshell::dealii INTERFACE ${dealii_library} ${dealii_dependencies})
endif()
