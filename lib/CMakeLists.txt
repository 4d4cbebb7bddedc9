imrep_require_lapack()
imrep_require_armadillo(11.4)
imrep_require(Boost 1.74 libboost-dev)
imrep_require(nlohmann_json 3.10 nlohmann-json3-dev)
find_package(Threads REQUIRED)

add_library(imrep_numerics INTERFACE)
target_include_directories(imrep_numerics INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}
                           ${imrep_SOURCE_DIR}/include)
target_include_directories(imrep_numerics SYSTEM INTERFACE ${ARMADILLO_INCLUDE_DIR})
target_compile_definitions(imrep_numerics INTERFACE ARMA_WARN_LEVEL=0 ARMA_DONT_USE_WRAPPER
                           ARMA_DONT_USE_OPENMP ARMA_DONT_USE_ARPACK ARMA_DONT_USE_SUPERLU
                           ARMA_DONT_USE_HDF5 ARMA_DONT_PRINT_EXCEPTIONS)
target_link_libraries(imrep_numerics INTERFACE LAPACK::LAPACK Threads::Threads Boost::headers
                      nlohmann_json::nlohmann_json)

# What the library and the command both need, linked into each. It has no mathematics.
set(common_sources base/text.cpp base/format.cpp base/json_text.cpp base/output_file.cpp
    base/platform.cpp)
list(TRANSFORM common_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
add_library(imrep_common STATIC ${common_sources})
imrep_configure_target(imrep_common)
set_target_properties(imrep_common PROPERTIES POSITION_INDEPENDENT_CODE ON
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(imrep_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
imrep_keep_windows_h_apart(base/platform.cpp)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.c)
list(REMOVE_ITEM sources ${common_sources})
file(GLOB device_files CONFIGURE_DEPENDS control/device/*.[ch] control/code/*.in)
include(${imrep_SOURCE_DIR}/cmake/DeviceTexts.cmake)
imrep_write_device_texts(${CMAKE_CURRENT_BINARY_DIR}/device_texts.cpp ${device_files})
add_library(imrep_objects OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/device_texts.cpp)
imrep_configure_target(imrep_objects)
set_target_properties(imrep_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                      VISIBILITY_INLINES_HIDDEN ON C_VISIBILITY_PRESET hidden C_STANDARD 99)
# Without fused multiply-adds, a seed gives the same signal on every platform. Only the kernels that
# are dispatched at run time want them.
check_cxx_compiler_flag(-fno-semantic-interposition IMREP_HAS_NO_INTERPOSITION)
target_compile_options(imrep_objects PRIVATE
  $<$<BOOL:${IMREP_HAS_NO_INTERPOSITION}>:-fno-semantic-interposition> -ffp-contract=off)
set(kernels linalg/matrix_vector.cpp linalg/row_products.cpp
    linalg/column_combination.cpp linalg/rotations.cpp linalg/jet_kernels.cpp
    identify/modal/section_recursion.cpp identify/modal/pair_number.cpp
    signal/noise/whitener.cpp)
target_sources(imrep_objects PRIVATE ${kernels})  # so that a stale path is an error
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS
                            "-ffp-contract=fast;-fno-math-errno"
                            SKIP_PRECOMPILE_HEADERS ON)
target_compile_definitions(imrep_objects PRIVATE IMREP_VERSION_TEXT="${PROJECT_VERSION}")
target_link_libraries(imrep_objects PUBLIC imrep_numerics)
if(NOT IMREP_UNITY_BUILD)
  target_precompile_headers(imrep_objects PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:<armadillo$<ANGLE-R>>")
endif()

add_library(imrep SHARED $<TARGET_OBJECTS:imrep_objects>)
add_library(imrep::imrep ALIAS imrep)
imrep_configure_target(imrep)
target_link_libraries(imrep PRIVATE imrep_common LAPACK::LAPACK Threads::Threads)
target_include_directories(imrep PUBLIC $<BUILD_INTERFACE:${imrep_SOURCE_DIR}/include>)
if(WIN32)
  set(map ${imrep_SOURCE_DIR}/cmake/imrep.map)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${map})
  file(READ ${map} exports)
  string(REGEX MATCHALL "imrep_[a-z0-9_]+" exports "${exports}")
  list(JOIN exports "\n" exports)
  file(CONFIGURE OUTPUT imrep.def CONTENT "LIBRARY imrep.dll\nEXPORTS\n@exports@\n" @ONLY)
  target_sources(imrep PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/imrep.def)
  set_target_properties(imrep PROPERTIES PREFIX "" VERSION ${PROJECT_VERSION})
  return()
endif()

set(version_script "LINKER:--version-script=${imrep_SOURCE_DIR}/cmake/imrep.map")
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/trial.map "{ global: *; };\n")
check_linker_flag(CXX "LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/trial.map"
                  IMREP_HAS_VERSION_SCRIPT)
if(IMREP_HAS_VERSION_SCRIPT)
  target_link_options(imrep PRIVATE ${version_script})
else()
  message(WARNING "The linker takes no version script, so libimrep exports its internals too")
endif()
# Not with Clang, whose sanitizers leave their symbols to the executable.
check_linker_flag(CXX LINKER:--no-undefined IMREP_HAS_NO_UNDEFINED)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND IMREP_HAS_NO_UNDEFINED)
  string(PREPEND CMAKE_SHARED_LINKER_FLAGS "-Wl,--no-undefined ")
endif()
set_target_properties(imrep PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      LINK_DEPENDS ${imrep_SOURCE_DIR}/cmake/imrep.map)
