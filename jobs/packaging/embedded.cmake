# What a project that builds dyndist from source installs of it: the shared library, and in the
# programs that link it a search path from their folder to the library's.
install(TARGETS dyndist_shared LIBRARY NAMELINK_SKIP)

if(NOT CMAKE_SKIP_RPATH AND NOT CMAKE_SKIP_INSTALL_RPATH)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  # Each of CMake's generators garbles a dollar in a link option in its own way; a file keeps it.
  set(options_file ${PROJECT_BINARY_DIR}/search-path.options)
  file(CONFIGURE OUTPUT ${options_file} CONTENT "-rpath \"$ORIGIN/@to_libraries@\"\n" @ONLY)
  target_link_options(dyndist_shared INTERFACE "$<BUILD_INTERFACE:LINKER:@${options_file}>")
endif()
