# The extension links the archive that users get, so it can reach the public calls only.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
file(GLOB sources CONFIGURE_DEPENDS native/*.c)
Python_add_library(dyndist_native MODULE WITH_SOABI ${sources})
set_target_properties(dyndist_native PROPERTIES OUTPUT_NAME _native)
target_link_libraries(dyndist_native PRIVATE dyndist::static)
target_compile_options(dyndist_native PRIVATE -Wall -Wextra -Wconversion -Wshadow
                       $<$<BOOL:${DYNDIST_STRICT}>:-Werror>)

if(SKBUILD)
  install(TARGETS dyndist_native DESTINATION dyndist COMPONENT python)
  install(TARGETS dyndist_program DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
endif()
