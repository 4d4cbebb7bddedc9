cmake_minimum_required(VERSION 3.21)
project(fortran_user LANGUAGES Fortran)

find_package(imrep 1.0 REQUIRED)
add_executable(identify ${EXAMPLES}/identify.f90)
target_link_libraries(identify PRIVATE imrep::fortran)
