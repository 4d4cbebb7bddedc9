if(NOT TARGET imrep_cli)
  return()
endif()

add_executable(cli_support_test support_test.cpp)
imrep_configure_target(cli_support_test)
target_link_libraries(cli_support_test PRIVATE imrep_test_main imrep_cli_support)
imrep_run_test(cli_support_test cli_support_test)
if(CMAKE_CROSSCOMPILING)
  return()
endif()

# The system's Python comes first, since it is the one that has the distribution's NumPy.
find_program(IMREP_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  cmake_path(GET script STEM stem)
  string(REPLACE test_ cli_ name ${stem})
  add_test(NAME ${name} COMMAND ${IMREP_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
           --basetemp=${CMAKE_CURRENT_BINARY_DIR}/${name} ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "IMREP_COMMAND=$<TARGET_FILE:imrep_cli>;IMREP_SHARED_DIR=${IMREP_SHARED_DIR}")
endforeach()

# test_control.py runs it.
add_executable(control_example ${imrep_SOURCE_DIR}/docs/examples/control.c)
imrep_configure_target(control_example)
set_target_properties(control_example PROPERTIES C_STANDARD 99 UNITY_BUILD OFF)
target_link_libraries(control_example PRIVATE imrep::imrep)
