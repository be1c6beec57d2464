file(GLOB_RECURSE sources CONFIGURE_DEPENDS program/*.c)
add_library(dyndist_commands OBJECT ${sources})
dyndist_source_target(dyndist_commands)
target_include_directories(dyndist_commands SYSTEM PRIVATE ${JANSSON_INCLUDE_DIR})

add_executable(dyndist_program $<TARGET_OBJECTS:dyndist_commands>)
target_link_libraries(dyndist_program PRIVATE dyndist_internal ${JANSSON_LIBRARY})
set_target_properties(dyndist_program PROPERTIES OUTPUT_NAME dyndist EXPORT_NAME program
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_executable(dyndist::program ALIAS dyndist_program)
if(DYNDIST_SMPI) # smpirun looks main up by name
  set_target_properties(dyndist_commands PROPERTIES C_VISIBILITY_PRESET default)
endif()

if(DYNDIST_TESTS AND NOT DYNDIST_SMPI)
  add_subdirectory(examples)
endif()
