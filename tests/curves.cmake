# The tests of summaries and curves.
add_library(test_network STATIC support/network.c)
target_link_libraries(test_network PUBLIC test_support)

dyndist_test(curve_kernels test_network)
dyndist_test(curve_library test_network failing_allocator)
dyndist_test(curve_intervals test_network)
dyndist_test(curve_program)
if(DYNDIST_HAS_MPI)
  set_tests_properties(curve_program PROPERTIES LABELS mpi)
endif()

if(TARGET test_igraph)
  dyndist_test(curve_igraph test_network ${IGRAPH_LIBRARY})
  target_include_directories(test_curve_igraph SYSTEM PRIVATE ${IGRAPH_INCLUDE_DIRS})
endif()
