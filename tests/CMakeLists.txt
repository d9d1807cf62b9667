find_package(GTest REQUIRED)

add_library(test_main OBJECT main.cc)
target_link_libraries(test_main PUBLIC mixshell mixshell_internal GTest::gmock)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_main PUBLIC MIXSHELL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_main PUBLIC -O0)

# Makes the program test_<folder> from the files in a folder, and one ctest entry for each file.
function(add_test_folder folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_main ${ARGN})
  foreach(source IN LISTS sources)
    get_filename_component(name ${source} NAME_WE)
    add_test(NAME ${folder}/${name} COMMAND test_${folder} ${name}.cc)
    set_tests_properties(${folder}/${name} PROPERTIES ENVIRONMENT DEAL_II_NUM_THREADS=1)
  endforeach()
endfunction()

add_test_folder(spline)
add_test_folder(output)
add_test_folder(base)
add_test_folder(geometry pugixml::pugixml)
