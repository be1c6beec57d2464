file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
if(DYNDIST_HAS_MPI)
  list(FILTER sources EXCLUDE REGEX "_alone\\.c$")
else()
  list(FILTER sources EXCLUDE REGEX "_mpi\\.c$")
endif()
add_library(dyndist_comm OBJECT ${sources})
dyndist_source_target(dyndist_comm)
set(objects ${DYNDIST_ENGINE_OBJECTS} $<TARGET_OBJECTS:dyndist_partition>
    $<TARGET_OBJECTS:dyndist_comm>)

# For the program and the tests, which also reach inside.
add_library(dyndist_internal STATIC ${objects})
target_link_libraries(dyndist_internal PUBLIC dyndist_settings)
if(DYNDIST_SMPI)
  return()
endif()

add_library(dyndist_shared SHARED ${objects})
set_target_properties(dyndist_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                      EXPORT_NAME dyndist)

# An archive would export every internal name. Its one member is therefore linked beforehand, with
# the hidden names made local.
add_custom_command(
  OUTPUT dyndist.o DEPENDS dyndist_internal VERBATIM
  COMMAND ${CMAKE_LINKER} -r --whole-archive $<TARGET_FILE:dyndist_internal> -o dyndist.o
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
