# A zip whose bin/ holds every DLL that is not part of Windows.
set(CPACK_GENERATOR ZIP)
install(FILES ${imrep_BINARY_DIR}/lib/imrep.def TYPE LIB)
if(NOT IMREP_WINDOWS_LIBRARIES)
  return()
endif()

install(DIRECTORY ${IMREP_WINDOWS_LIBRARIES}/licences TYPE DOC)
set(programs "$<$<TARGET_EXISTS:imrep_cli>:EXECUTABLES \"${imrep_BINARY_DIR}/bin/imrep.exe\">")
install(CODE "
  set(CMAKE_GET_RUNTIME_DEPENDENCIES_PLATFORM windows+pe)
  set(CMAKE_GET_RUNTIME_DEPENDENCIES_TOOL objdump)
  set(CMAKE_GET_RUNTIME_DEPENDENCIES_COMMAND \"${CMAKE_OBJDUMP}\")
  file(GET_RUNTIME_DEPENDENCIES ${programs} LIBRARIES \"$<TARGET_FILE:imrep>\"
       RESOLVED_DEPENDENCIES_VAR needed DIRECTORIES \"${IMREP_WINDOWS_LIBRARIES}/bin\"
       PRE_EXCLUDE_REGEXES \"^(api-ms-win-.*|advapi32|kernel32|msvcrt|imrep)[.]dll\")
  file(INSTALL \${needed} DESTINATION \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_BINDIR}\")")
