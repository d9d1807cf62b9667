# The files that have a level of optimisation of their own move to a target of their own. GCC crashes
# on a header that was precompiled at another level, and CMake would not compile them together.
add_library(mixshell_kernels OBJECT)
get_target_property(sources mixshell SOURCES)
foreach(source IN LISTS sources)
  get_source_file_property(options ${source} TARGET_DIRECTORY mixshell COMPILE_OPTIONS)
  if(options MATCHES "-O[0-9]")
    list(REMOVE_ITEM sources ${source})
    target_sources(mixshell_kernels PRIVATE ${source})
    set(kernel_options ${options})
  endif()
endforeach()
set_target_properties(mixshell PROPERTIES SOURCES "${sources};$<TARGET_OBJECTS:mixshell_kernels>")
set_target_properties(mixshell_kernels PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  INCLUDE_DIRECTORIES $<TARGET_PROPERTY:mixshell,INCLUDE_DIRECTORIES>
  COMPILE_DEFINITIONS $<TARGET_PROPERTY:mixshell,COMPILE_DEFINITIONS>
  COMPILE_OPTIONS "$<TARGET_PROPERTY:mixshell,COMPILE_OPTIONS>;${kernel_options}")
target_link_libraries(mixshell_kernels PRIVATE mixshell_internal)
