# Every installed path is relative to another, so that the prefix can be moved.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/imrep)

install(TARGETS imrep EXPORT imrepTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/imrep TYPE INCLUDE)
install(DIRECTORY docs/ TYPE DOC PATTERN __pycache__ EXCLUDE)

install(EXPORT imrepTargets NAMESPACE imrep:: DESTINATION ${package_dir})
configure_package_config_file(cmake/imrepConfig.cmake.in imrepConfig.cmake
                              INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(imrepConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${imrep_BINARY_DIR}/imrepConfig.cmake ${imrep_BINARY_DIR}/imrepConfigVersion.cmake
              cmake/imrepFortran.cmake DESTINATION ${package_dir})

cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
           OUTPUT_VARIABLE pkgconfig_to_prefix)
file(RELATIVE_PATH prefix_to_lib ${CMAKE_INSTALL_PREFIX}/ ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH prefix_to_include ${CMAKE_INSTALL_PREFIX}/ ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/imrep.pc.in imrep.pc @ONLY)
install(FILES ${imrep_BINARY_DIR}/imrep.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
if(TARGET imrep_mpi)
  set_property(TARGET imrep_mpi APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  install(TARGETS imrep_mpi COMPONENT mpi OPTIONAL)
endif()
if(TARGET imrep_cli)
  set_property(TARGET imrep_cli APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  install(TARGETS imrep_cli)
  if(NOT CMAKE_CROSSCOMPILING)
    install(SCRIPT cmake/Manual.cmake CODE "imrep_write_manual(\"$<TARGET_FILE:imrep_cli>\"
            ${PROJECT_VERSION} \"${imrep_BINARY_DIR}/imrep.1\")")
    install(FILES ${imrep_BINARY_DIR}/imrep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The imrep project" CACHE STRING "Maintainer of the Debian package")
  set(CPACK_PACKAGE_DESCRIPTION "The library, its C and Fortran interfaces, and the imrep command.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  # One package of the default component, which leaves out the MPI tool and its dependencies.
  set(CPACK_INSTALL_CMAKE_PROJECTS ${imrep_BINARY_DIR} imrep Unspecified /)
  if(WIN32)
    include(cmake/windows/Package.cmake)
  endif()
  include(CPack)
endif()
