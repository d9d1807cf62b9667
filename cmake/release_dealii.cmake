# deal.II's macros link a Debug build with deal.II's debug library, while mixshell uses the release
# one, and a process that loads both crashes. This gives each target of the current directory that
# links mixshell the release library. The target keeps its own debug flags.
function(mixshell_use_release_dealii)
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(libraries ${target} LINK_LIBRARIES)
    if(libraries MATCHES "(^|;)(mixshell::)?mixshell(;|$)" AND libraries MATCHES "(^|;)deal\\.(ii|II)\\.g(;|$)")
      message(STATUS "${target} uses deal.II's release library, as mixshell does")
      list(TRANSFORM libraries REPLACE "^(deal\\.(ii|II))\\.g$" "\\1")
      get_target_property(definitions ${target} COMPILE_DEFINITIONS)
      list(REMOVE_ITEM definitions DEBUG)
      set_target_properties(${target} PROPERTIES
        LINK_LIBRARIES "${libraries}" COMPILE_DEFINITIONS "${definitions}")
    endif()
  endforeach()
endfunction()
