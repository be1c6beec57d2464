file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
if(DYNDIST_HAS_MPI)
  list(FILTER sources EXCLUDE REGEX "_alone\\.c$")
else()
  list(FILTER sources EXCLUDE REGEX "_mpi\\.c$")
endif()
add_library(dyndist_comm OBJECT ${sources})
dyndist_source_target(dyndist_comm)
target_link_libraries(dyndist_comm PRIVATE ${DYNDIST_MPI_TARGET})

# Where Open MPI keeps the site's settings, for launch/drivers.c.
if(DYNDIST_HAS_MPI AND MPI_C_COMPILER AND NOT DYNDIST_SMPI AND NOT CMAKE_CROSSCOMPILING)
  cmake_path(REPLACE_FILENAME MPI_C_COMPILER ompi_info OUTPUT_VARIABLE ompi_info)
  execute_process(COMMAND ${ompi_info} --path sysconfdir --parsable OUTPUT_VARIABLE paths
                  ERROR_QUIET)
  if(paths MATCHES "path:sysconfdir:([-+./0-9A-Z_a-z]+)\n")
    set_source_files_properties(launch/launch_mpi.c PROPERTIES COMPILE_DEFINITIONS
                                OPEN_MPI_SITE_FOLDER="${CMAKE_MATCH_1}")
  endif()
endif()

set(objects ${DYNDIST_ENGINE_OBJECTS} $<TARGET_OBJECTS:dyndist_partition>
    $<TARGET_OBJECTS:dyndist_comm>)

# For the program and the tests, which also reach inside.
add_library(dyndist_internal STATIC ${objects})
target_link_libraries(dyndist_internal PUBLIC dyndist_settings ${DYNDIST_MPI_TARGET})
if(DYNDIST_SMPI)
  return()
endif()

add_library(dyndist_shared SHARED ${objects})
set_target_properties(dyndist_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                      EXPORT_NAME dyndist)

# An archive would export every internal name. Its one member is therefore linked beforehand, with
# the hidden names made local. Under link-time optimisation the objects hold no machine code yet, and
# objcopy would not see their names; so the compiler does the linking, and finishes the code.
set(finish_code "")
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  if(CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 9) # older ones always finish it
    set(finish_code -flinker-output=nolto-rel)
  endif()
else()
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  get_target_property(options dyndist_comm COMPILE_OPTIONS)
  separate_arguments(finish_code NATIVE_COMMAND
                     "${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${type}} ${CMAKE_EXE_LINKER_FLAGS}")
  list(APPEND finish_code ${options})
  if(CMAKE_INTERPROCEDURAL_OPTIMIZATION OR CMAKE_INTERPROCEDURAL_OPTIMIZATION_${type})
    list(APPEND finish_code ${CMAKE_C_COMPILE_OPTIONS_IPO})
  endif()
  list(FILTER finish_code INCLUDE REGEX "^-(flto|fno-lto|fuse-ld=|O|m32|m64)")
endif()
add_custom_command(
  OUTPUT dyndist.o DEPENDS dyndist_internal VERBATIM
  COMMAND ${CMAKE_C_COMPILER} -r -nostdlib -fPIC -ffp-contract=off ${finish_code} -o dyndist.o
          -Wl,--build-id=none,--whole-archive $<TARGET_FILE:dyndist_internal>
          -Wl,--no-whole-archive
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden dyndist.o)
add_library(dyndist_static STATIC ${CMAKE_CURRENT_BINARY_DIR}/dyndist.o)
set_target_properties(dyndist_static PROPERTIES LINKER_LANGUAGE C EXPORT_NAME static)

foreach(library dyndist_shared dyndist_static)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME dyndist
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                        ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(${library} PRIVATE ${DYNDIST_DEPENDENCIES})
  target_include_directories(${library} INTERFACE
                             $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
add_library(dyndist::dyndist ALIAS dyndist_shared)
add_library(dyndist::static ALIAS dyndist_static)
