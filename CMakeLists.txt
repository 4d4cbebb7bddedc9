cmake_minimum_required(VERSION 3.21)
project(imrep VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Continuous-time image representations from measured data")

option(IMREP_BUILD_TOOLS "Build the imrep command" ${PROJECT_IS_TOP_LEVEL})
option(IMREP_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(IMREP_BUILD_BENCHMARKS "Build the benchmark programs" OFF)
option(IMREP_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Targets.cmake)

add_subdirectory(lib)
if(IMREP_BUILD_TOOLS)
  add_subdirectory(tools)
endif()
if(IMREP_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
