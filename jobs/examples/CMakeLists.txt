# Builds inside dyndist's tree, or alone against an installed dyndist.
cmake_minimum_required(VERSION 3.21)
project(dyndist_examples LANGUAGES C)
if(NOT TARGET dyndist::dyndist)
  find_package(dyndist 0.1 REQUIRED)
endif()

add_executable(example_plain plain.c)
target_link_libraries(example_plain PRIVATE dyndist::dyndist)

add_executable(example_static plain.c)
target_link_libraries(example_static PRIVATE dyndist::static)

add_executable(example_streets streets.c)
target_link_libraries(example_streets PRIVATE dyndist::dyndist)

if(DYNDIST_HAS_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  add_executable(example_ranks ranks.c)
  target_link_libraries(example_ranks PRIVATE dyndist::dyndist MPI::MPI_C)
endif()
