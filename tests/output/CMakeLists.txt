find_package(Python3 REQUIRED)

add_program_test(output/directory ${CMAKE_CURRENT_SOURCE_DIR}/test_directory.py)
add_program_test(output/vtu ${CMAKE_CURRENT_SOURCE_DIR}/test_vtu.py)
add_program_test(output/report ${CMAKE_CURRENT_SOURCE_DIR}/test_report.py)
set_tests_properties(output/directory output/vtu output/report PROPERTIES
  ENVIRONMENT_MODIFICATION PYTHONPATH=set:${PROJECT_SOURCE_DIR}/tests/cases)
set_tests_properties(output/report PROPERTIES LABELS "slow;browser")
