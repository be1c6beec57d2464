cmake_minimum_required(VERSION 3.21)
project(dyndist VERSION 0.3.0 LANGUAGES C
        DESCRIPTION "Approximate shortest-path distances in a changing graph")

option(DYNDIST_MPI "Use MPI if it is found" ON)
option(DYNDIST_IGRAPH "Compare with igraph in the tests and the baseline, if it is found" ON)
option(DYNDIST_TESTS "Build the tests if cmocka is found" ${PROJECT_IS_TOP_LEVEL})
option(DYNDIST_PYTHON "Build the Python package's extension, as pip does" OFF)
option(DYNDIST_STRICT "Make the source's warnings errors" OFF)
option(DYNDIST_INSTALL_RUNTIME "Inside another project, install the shared library with it" ON)
option(DYNDIST_SMPI "The compiler is SimGrid's smpicc, which brings its own MPI" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)
include(jobs/packaging/dependencies.cmake)

# What all of the project's own code is compiled with. The query plan computes in floating point and
# must choose alike on every machine, so multiplications and additions are never fused.
add_library(dyndist_settings INTERFACE)
target_include_directories(dyndist_settings INTERFACE ${PROJECT_SOURCE_DIR})
target_include_directories(dyndist_settings SYSTEM INTERFACE ${RANDOM123_INCLUDE_DIR}
                           ${XXHASH_INCLUDE_DIR} ${ZSTD_INCLUDE_DIR})
target_compile_definitions(dyndist_settings INTERFACE _DEFAULT_SOURCE _XOPEN_SOURCE=700
                           _FILE_OFFSET_BITS=64 DYNDIST_VERSION="${PROJECT_VERSION}")
# Only a debug build checks the invariants, whatever the flags of an enclosing project.
target_compile_definitions(dyndist_settings INTERFACE $<$<NOT:$<CONFIG:Debug>>:NDEBUG>)
# xxHash's forced inlining does not compile at -Og.
target_compile_definitions(dyndist_settings INTERFACE $<$<CONFIG:Debug>:XXH_NO_INLINE_HINTS=1>)
target_compile_options(dyndist_settings INTERFACE -ffp-contract=off $<$<CONFIG:>:-O3>)
target_link_libraries(dyndist_settings INTERFACE ${DYNDIST_DEPENDENCIES})
list(APPEND DYNDIST_DEPENDENCIES ${DYNDIST_MPI_TARGET}) # of the sources, only comm's are given MPI

function(dyndist_source_target target)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:dyndist_settings>)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow -Wpedantic
                         -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wvla
                         $<$<BOOL:${DYNDIST_STRICT}>:-Werror>)
endfunction()

add_subdirectory(engine)
add_subdirectory(partition)
add_subdirectory(comm)
add_subdirectory(jobs)
if(DYNDIST_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT DYNDIST_SMPI)
  include(jobs/packaging/install.cmake)
elseif(DYNDIST_INSTALL_RUNTIME AND NOT DYNDIST_SMPI)
  include(jobs/packaging/embedded.cmake)
endif()
