imrep_require(CLI11 2.1 libcli11-dev)
imrep_require(FastFloat 3.4 libfast-float-dev)

# Reading and writing files; it knows nothing of the library.
file(GLOB_RECURSE io_sources CONFIGURE_DEPENDS io/*.cpp platform/*.cpp)
add_library(imrep_io STATIC ${io_sources})
imrep_configure_target(imrep_io)
target_include_directories(imrep_io PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(imrep_io PUBLIC imrep_common PRIVATE FastFloat::fast_float ${CMAKE_DL_LIBS})
imrep_keep_windows_h_apart(platform/process.cpp)
imrep_add_readers(imrep_io)

# What the commands share with other programs.
file(GLOB support_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER support_sources EXCLUDE REGEX "/(main|commands)\\.cpp$")
add_library(imrep_cli_support STATIC ${support_sources})
imrep_configure_target(imrep_cli_support)
target_link_libraries(imrep_cli_support PUBLIC imrep_io imrep::imrep PRIVATE CLI11::CLI11)

file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS commands/*.cpp loop/*.cpp report/*.cpp)
add_executable(imrep_cli main.cpp commands.cpp ${command_sources})
imrep_configure_target(imrep_cli)
set_target_properties(imrep_cli PROPERTIES OUTPUT_NAME imrep)
target_link_libraries(imrep_cli PRIVATE imrep_cli_support)
if(WIN32)
  target_sources(imrep_cli PRIVATE ${imrep_SOURCE_DIR}/cmake/windows/imrep.rc)
endif()
