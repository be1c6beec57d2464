# The tests of summaries, curves, and networks with zones and ids.
add_library(test_network STATIC support/network.c support/roads.c)
target_link_libraries(test_network PUBLIC test_support)

dyndist_test(curve_kernels test_network)
dyndist_test(curve_library test_network failing_allocator)
dyndist_test(curve_intervals test_network)
dyndist_test(curve_program)
dyndist_test(networks test_network)
if(DYNDIST_HAS_MPI)
  dyndist_register(networks_on_ranks ${launch} 3 $<TARGET_FILE:test_networks> ranks)
  set_tests_properties(networks_on_ranks PROPERTIES PROCESSORS 3 LABELS mpi)
  set_tests_properties(curve_program PROPERTIES LABELS mpi)
endif()

if(TARGET test_igraph)
  dyndist_test(curve_igraph test_network ${IGRAPH_LIBRARY})
  target_include_directories(test_curve_igraph SYSTEM PRIVATE ${IGRAPH_INCLUDE_DIRS})
endif()
