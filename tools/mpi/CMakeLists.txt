# Only MPI's C interface is used.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(NOT MPI_CXX_FOUND OR NOT TARGET imrep_cli_support)
  message(STATUS "imrep-mpi is not built: it needs MPI and the imrep command")
  return()
endif()

add_executable(imrep_mpi main.cpp)
imrep_configure_target(imrep_mpi)
set_target_properties(imrep_mpi PROPERTIES OUTPUT_NAME imrep-mpi)
target_link_libraries(imrep_mpi PRIVATE imrep_cli_support MPI::MPI_CXX)
