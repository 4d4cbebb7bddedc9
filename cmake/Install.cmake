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
