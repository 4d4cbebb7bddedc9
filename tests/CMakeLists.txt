find_package(Boost 1.74 REQUIRED COMPONENTS unit_test_framework)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(LAPACK REQUIRED)
find_package(Threads REQUIRED)
set(IMREP_SHARED_DIR ${imrep_SOURCE_DIR}/../shared CACHE PATH
    "Folder with data/ and cases/; tests that need it are skipped where it is absent")

# The library's own objects, so that a test can call a stage below the C interface.
add_library(imrep_internals STATIC $<TARGET_OBJECTS:imrep_objects>)
set_target_properties(imrep_internals PROPERTIES LINKER_LANGUAGE CXX)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(imrep_test_support STATIC ${support_sources})
imrep_configure_target(imrep_test_support)
target_include_directories(imrep_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(imrep_test_support PUBLIC IMREP_SHARED_DIR="${IMREP_SHARED_DIR}"
                           IMREP_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(imrep_test_support PUBLIC imrep_internals imrep_numerics
                      Boost::unit_test_framework)
# Optimising the tests' own code costs more time than it saves.
target_compile_options(imrep_test_support PUBLIC -O0)
target_precompile_headers(imrep_test_support PRIVATE <armadillo> <boost/test/unit_test.hpp>)

# Reference LAPACK ends the process with status 0 on a bad argument, so a test passes only when
# it reaches its closing line.
function(imrep_add_test name)
  add_executable(${name} ${ARGN})
  imrep_configure_target(${name})
  target_link_libraries(${name} PRIVATE imrep_test_support)
  target_precompile_headers(${name} REUSE_FROM imrep_test_support)
  add_test(NAME ${name} COMMAND ${name} --color_output=no --log_level=message)
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "No errors detected"
                       FAIL_REGULAR_EXPRESSION "Sanitizer|runtime error:|On entry to")
endfunction()

# tests/FOLDER/NAME_test.cpp becomes the executable FOLDER_NAME_test.
foreach(folder base linalg signal pencil model identify capi)
  file(GLOB tests CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  foreach(source ${tests})
    cmake_path(GET source STEM stem)
    imrep_add_test(${folder}_${stem} ${source})
  endforeach()
endforeach()

foreach(folder cli abi)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
