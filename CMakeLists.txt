cmake_minimum_required(VERSION 3.21)
project(imrep VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "Continuous-time image representations from measured data")

option(IMREP_BUILD_TOOLS "Build the imrep command" ${PROJECT_IS_TOP_LEVEL})
option(IMREP_BUILD_TESTS "Build the tests" OFF)
option(IMREP_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(IMREP_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
# Most of the compile time goes into Armadillo's templates, which a unity build instantiates once
# for many files. A compiler cache does better with single files.
string(COMPARE EQUAL "${CMAKE_CXX_COMPILER_LAUNCHER}" "" without_cache)
option(IMREP_UNITY_BUILD "Compile many sources as one" ${without_cache})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(IMREP_INSTALL)
  if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_INSTALL_LIBDIR)
    set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "Folder of the library, below the prefix")
  endif()
  include(GNUInstallDirs)
endif()
include(cmake/Targets.cmake)

add_subdirectory(lib)
set(imrep_FORTRAN_SOURCE ${imrep_SOURCE_DIR}/include/imrep/imrep.f90)
include(cmake/imrepFortran.cmake)
if(IMREP_BUILD_TOOLS)
  add_subdirectory(tools)
endif()
if(IMREP_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(IMREP_INSTALL)
  include(cmake/Install.cmake)
endif()
