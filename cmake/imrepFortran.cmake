# A .mod file belongs to one compiler, so imrep::fortran is compiled in the project that uses it.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET imrep::fortran)
  add_library(imrep_fortran STATIC EXCLUDE_FROM_ALL ${imrep_FORTRAN_SOURCE})
  add_library(imrep::fortran ALIAS imrep_fortran)
  set_target_properties(imrep_fortran PROPERTIES POSITION_INDEPENDENT_CODE ON
                        Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/imrep_modules)
  target_include_directories(imrep_fortran INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/imrep_modules)
  target_link_libraries(imrep_fortran PUBLIC imrep::imrep)
endif()
