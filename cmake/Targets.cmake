include(CheckCXXCompilerFlag)
include(CheckLinkerFlag)

# Settings that every target of the project shares. None of them reaches a parent project.
function(imrep_configure_target target)
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF CXX_SCAN_FOR_MODULES OFF
    UNITY_BUILD ${IMREP_UNITY_BUILD}
    LIBRARY_OUTPUT_DIRECTORY ${imrep_BINARY_DIR}/lib
    RUNTIME_OUTPUT_DIRECTORY ${imrep_BINARY_DIR}/bin)
  if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 32)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                           $<$<BOOL:${IMREP_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
  # GCC spills AVX registers as if the stack were aligned for them, which on Windows it is not.
  # With its run-time libraries inside, the DLL cannot clash with those of a host such as MATLAB.
  if(MINGW)
    target_compile_options(${target} PRIVATE
      $<$<COMPILE_LANGUAGE:CXX>:-Wa,-mbig-obj,-muse-unaligned-vector-move>)
    target_link_options(${target} PRIVATE -static)
  endif()
  # GCC 12 sees overlapping copies in std::string's operator+ that are not there.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict>)
  endif()
endfunction()

# The macros of windows.h, such as `near` and `ERROR`, must not reach other sources of a unity build.
function(imrep_keep_windows_h_apart source)
  if(WIN32)
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()
