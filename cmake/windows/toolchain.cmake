# Debian's MinGW-w64, with tests under Wine. Set CMAKE_FIND_ROOT_PATH to a folder that
# tools/setup/windows_libraries has made.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)
set(CMAKE_CROSSCOMPILING_EMULATOR wine)
set(CMAKE_PREFIX_PATH /Library /usr /usr/lib/boost)
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES CMAKE_FIND_ROOT_PATH)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
set(ENV{PKG_CONFIG_LIBDIR}
    ${CMAKE_FIND_ROOT_PATH}/Library/lib/pkgconfig:${CMAKE_FIND_ROOT_PATH}/Library/share/pkgconfig)
set(PKG_CONFIG_ARGN --define-prefix CACHE STRING "Arguments to supply to pkg-config")
set(BLA_VENDOR OpenBLAS)
set(IMREP_WINDOWS_LIBRARIES ${CMAKE_FIND_ROOT_PATH}/Library)
