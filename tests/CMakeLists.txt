find_package(Threads REQUIRED)
set(IMREP_SHARED_DIR ${imrep_SOURCE_DIR}/../shared CACHE PATH
    "Folder with data/ and cases/; tests that need it are skipped where it is absent")
option(IMREP_MERGE_TESTS "Compile the library's tests as one file, which is much quicker" OFF)

add_library(imrep_test_main STATIC support/main.cpp)
imrep_configure_target(imrep_test_main)
target_include_directories(imrep_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(imrep_test_main PUBLIC IMREP_SHARED_DIR="${IMREP_SHARED_DIR}"
                           IMREP_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
if(WIN32)
  imrep_require(Boost 1.74 libboost-dev)
  target_link_libraries(imrep_test_main PUBLIC Boost::headers)
  target_compile_definitions(imrep_test_main PRIVATE IMREP_COMPILE_BOOST_TEST)
else()
  imrep_require(Boost 1.74 libboost-test-dev COMPONENTS unit_test_framework)
  target_link_libraries(imrep_test_main PUBLIC Boost::unit_test_framework)
endif()
# Optimising the tests' own code costs more time than it saves.
target_compile_options(imrep_test_main PUBLIC -O0)

# The library's own objects, so that a test can call a stage below the C interface.
add_library(imrep_internals STATIC $<TARGET_OBJECTS:imrep_objects>)
set_target_properties(imrep_internals PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(imrep_internals PUBLIC imrep_numerics imrep_common)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(imrep_test_support STATIC ${support_sources})
imrep_configure_target(imrep_test_support)
target_link_libraries(imrep_test_support PUBLIC imrep_test_main imrep_internals)
if(NOT IMREP_MERGE_TESTS)
  target_precompile_headers(imrep_test_support PRIVATE <armadillo> <boost/test/unit_test.hpp>)
endif()

# Reference LAPACK ends the process with status 0 on a bad argument, so a test passes only when
# it reaches its closing line.
function(imrep_run_test name)
  add_test(NAME ${name} COMMAND ${ARGN} --color_output=no --log_level=message)
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "No errors detected" TIMEOUT 600
                       FAIL_REGULAR_EXPRESSION "Sanitizer|runtime error:|On entry to")
endfunction()

function(imrep_add_test_executable name)
  add_executable(${name} ${ARGN})
  imrep_configure_target(${name})
  target_link_libraries(${name} PRIVATE imrep_test_support)
  if(NOT IMREP_MERGE_TESTS)
    target_precompile_headers(${name} REUSE_FROM imrep_test_support)
  endif()
endfunction()

function(imrep_add_test name)
  imrep_add_test_executable(${name} ${ARGN})
  imrep_run_test(${name} ${name})
endfunction()

# tests/FOLDER/**/NAME_test.cpp becomes the executable FOLDER_NAME_test, or a suite of that name in
# merged_test. A suite is a namespace, so the files' own includes have to come before all of them.
foreach(folder base linalg optimise pencil signal model control experiment identify capi)
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  foreach(source ${tests})
    cmake_path(GET source STEM stem)
    set(name ${folder}_${stem})
    if(IMREP_MERGE_TESTS)
      file(STRINGS ${source} includes REGEX "^#(include|if|else|endif)")
      list(APPEND merged_includes ${includes})
      list(APPEND merged_suites "BOOST_AUTO_TEST_SUITE(${name})" "#include \"${source}\""
           "BOOST_AUTO_TEST_SUITE_END()")
      set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
      imrep_run_test(${name} merged_test --run_test=${name})
    else()
      imrep_add_test(${name} ${source})
    endif()
  endforeach()
endforeach()
if(IMREP_MERGE_TESTS)
  string(JOIN "\n" merged ${merged_includes} ${merged_suites})
  file(CONFIGURE OUTPUT merged_test.cpp CONTENT "@merged@\n" @ONLY)
  imrep_add_test_executable(merged_test ${CMAKE_CURRENT_BINARY_DIR}/merged_test.cpp)
endif()

# tests/fuzz/run links the fuzzers; compiling them here keeps them up to date.
if(TARGET imrep_io AND NOT WIN32)
  add_library(imrep_fuzzers OBJECT fuzz/model_fuzzer.cpp fuzz/table_fuzzer.cpp)
  imrep_configure_target(imrep_fuzzers)
  set_target_properties(imrep_fuzzers PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(imrep_fuzzers PRIVATE imrep_io imrep::imrep)
endif()

# tools/bench/control_speed.py runs it.
add_executable(step_timer EXCLUDE_FROM_ALL control/step_timer.cpp)
imrep_configure_target(step_timer)
target_include_directories(step_timer PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(step_timer PRIVATE imrep_internals)

add_subdirectory(abi)
add_subdirectory(cli)
if(NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(python)
endif()
