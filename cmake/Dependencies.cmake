# Finds what the build cannot do without, and otherwise stops with the package to install.
include(CheckFunctionExists)
include(CMakePushCheckState)

function(imrep_check_version name found version least debian)
  if(NOT found)
    set(problem "it was not found")
  elseif(version AND version VERSION_LESS least)
    set(problem "${version} was found")
  else()
    return()
  endif()
  message(FATAL_ERROR "imrep needs ${name} ${least} or later, but ${problem}. Debian's package is "
                      "${debian}; CMAKE_PREFIX_PATH names other places to look.")
endfunction()

# The version is compared here, since some packages take a request for 3 as a refusal of 4.
macro(imrep_require name least debian)
  find_package(${name} CONFIG QUIET ${ARGN})
  imrep_check_version(${name} "${${name}_FOUND}" "${${name}_VERSION}" ${least} ${debian})
endmacro()

# Only its headers are used.
function(imrep_require_armadillo least)
  find_path(ARMADILLO_INCLUDE_DIR armadillo_bits/arma_version.hpp)
  set(version)
  if(ARMADILLO_INCLUDE_DIR)
    file(STRINGS ${ARMADILLO_INCLUDE_DIR}/armadillo_bits/arma_version.hpp version
         REGEX "define ARMA_VERSION_M..OR ")
    list(TRANSFORM version REPLACE "[^0-9]" "")
    list(JOIN version . version)
  endif()
  imrep_check_version(Armadillo "${ARMADILLO_INCLUDE_DIR}" "${version}" ${least} libarmadillo-dev)
endfunction()

# The generic libblas and liblapack let the system choose the back end at run time. dgelqt came with
# version 3.7.
function(imrep_require_lapack)
  if(NOT DEFINED BLA_VENDOR)
    set(BLA_VENDOR Generic)
  endif()
  find_package(LAPACK QUIET)
  imrep_check_version(LAPACK "${LAPACK_FOUND}" "" 3.7 liblapack-dev)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_LIBRARIES ${LAPACK_LIBRARIES})
  check_function_exists(dgelqt_ IMREP_LAPACK_HAS_DGELQT)
  cmake_pop_check_state()
  if(NOT IMREP_LAPACK_HAS_DGELQT)
    unset(IMREP_LAPACK_HAS_DGELQT CACHE)
    message(FATAL_ERROR "imrep needs LAPACK 3.7 or later, but ${LAPACK_LIBRARIES} has no dgelqt. "
                        "Debian's package is liblapack-dev; BLA_VENDOR chooses another.")
  endif()
endfunction()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  imrep_check_version(GCC TRUE ${CMAKE_CXX_COMPILER_VERSION} 11 g++)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  imrep_check_version(Clang TRUE ${CMAKE_CXX_COMPILER_VERSION} 14 clang)
endif()
