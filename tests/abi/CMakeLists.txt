# These see the library as its users do, so most of them link libimrep itself.
function(imrep_add_abi_test name)
  add_executable(abi_${name} ${name}.cpp ${ARGN})
  imrep_configure_target(abi_${name})
  set_target_properties(abi_${name} PROPERTIES UNITY_BUILD ON)
  target_include_directories(abi_${name} PRIVATE ${imrep_SOURCE_DIR}/include)
  target_link_libraries(abi_${name} PRIVATE imrep_test_main Threads::Threads)
  imrep_run_test(abi_${name} abi_${name})
endfunction()

imrep_add_abi_test(threads_test fixture.cpp)
target_link_libraries(abi_threads_test PRIVATE imrep::imrep)

# --wrap reaches only what is linked statically.
check_linker_flag(CXX LINKER:--wrap=imrep_nothing IMREP_HAS_WRAP)
if(IMREP_HAS_WRAP)
  imrep_add_abi_test(faults_test allocation.cpp fixture.cpp handle_state.cpp table.cpp)
  target_link_libraries(abi_faults_test PRIVATE imrep_internals)
  target_link_options(abi_faults_test PRIVATE LINKER:--wrap=posix_memalign,--wrap=free)
else()
  message(WARNING "The linker has no --wrap: failures of allocation are not tested")
endif()

imrep_add_abi_test(host_test)
add_dependencies(abi_host_test imrep)
set_target_properties(abi_host_test PROPERTIES ENABLE_EXPORTS ON)
target_include_directories(abi_host_test SYSTEM PRIVATE ${ARMADILLO_INCLUDE_DIR})
target_compile_definitions(abi_host_test PRIVATE IMREP_LIBRARY="$<TARGET_FILE:imrep>")
target_link_libraries(abi_host_test PRIVATE ${CMAKE_DL_LIBS})
if(EXISTS /usr/share/i18n/locales/de_DE)
  add_custom_command(OUTPUT de_DE.UTF-8/LC_NUMERIC COMMENT "Compiling a German locale"
                     COMMAND localedef -i de_DE -f UTF-8 ./de_DE.UTF-8)
  target_sources(abi_host_test PRIVATE de_DE.UTF-8/LC_NUMERIC)
  # newlocale of glibc leaks its copy of LOCPATH.
  set_tests_properties(abi_host_test PROPERTIES
                       ENVIRONMENT "LOCPATH=${CMAKE_CURRENT_BINARY_DIR};ASAN_OPTIONS=detect_leaks=0")
endif()

add_test(NAME abi_exports COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/exports.sh $<TARGET_FILE:imrep>)

include(CheckLanguage)
if(NOT CMAKE_CROSSCOMPILING)
  check_language(Fortran)
endif()
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  include(${imrep_SOURCE_DIR}/cmake/imrepFortran.cmake)
  add_executable(abi_fortran_test fortran_test.f90)
  imrep_configure_target(abi_fortran_test)
  target_link_libraries(abi_fortran_test PRIVATE imrep::fortran)
  imrep_run_test(abi_fortran_test abi_fortran_test)
else()
  message(WARNING "No Fortran compiler: the Fortran module is not tested")
endif()
