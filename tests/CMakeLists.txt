find_library(CMOCKA_LIBRARY cmocka)
find_path(CMOCKA_INCLUDE_DIR cmocka.h)
if(NOT CMOCKA_LIBRARY OR DYNDIST_SMPI)
  message(STATUS "The tests are not built; they need cmocka (libcmocka-dev) and a real MPI or none")
  return()
endif()

add_compile_options(-Wall)
add_library(test_support STATIC support/testing.c support/reference.c support/scenario.c
            support/shell.c support/reading.c support/weighted.c)
# The searches that answers are compared with would take half the time under a sanitizer.
set_source_files_properties(support/reference.c support/weighted.c
                            PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")
target_include_directories(test_support SYSTEM PUBLIC ${CMOCKA_INCLUDE_DIR} ${JANSSON_INCLUDE_DIR})
target_link_libraries(test_support PUBLIC dyndist_internal ${CMOCKA_LIBRARY} ${JANSSON_LIBRARY})
target_compile_definitions(test_support PUBLIC $<$<BOOL:${DYNDIST_HAS_MPI}>:WITH_MPI>)

add_library(failing_allocator OBJECT support/failing_allocator.c)
target_link_libraries(failing_allocator PUBLIC dyndist_settings)
target_link_options(failing_allocator INTERFACE LINKER:--wrap=calloc,--wrap=realloc)
add_executable(dyndist_failing $<TARGET_OBJECTS:dyndist_commands>)
target_link_libraries(dyndist_failing PRIVATE failing_allocator dyndist_internal ${JANSSON_LIBRARY})

set(launch ${PROJECT_SOURCE_DIR}/jobs/launch.sh)
function(dyndist_register name)
  add_test(NAME ${name} COMMAND ${ARGN})
  # Tests share cores, so idle threads must sleep.
  set(environment OMP_WAIT_POLICY=passive DYNDIST=$<TARGET_FILE:dyndist_program>
      DYNDIST_FAILING=$<TARGET_FILE:dyndist_failing> LAUNCH=${launch} MPIRUN=${MPIEXEC_EXECUTABLE}
      TEST_DATA=${CMAKE_CURRENT_SOURCE_DIR}/data)
  set_tests_properties(${name} PROPERTIES TIMEOUT 400 ENVIRONMENT "${environment}")
endfunction()

function(dyndist_test name)
  add_executable(test_${name} test_${name}.c)
  target_link_libraries(test_${name} PRIVATE test_support ${ARGN})
  dyndist_register(${name} test_${name})
endfunction()

foreach(name arithmetic graph es_tree bundle budget cover emulator split separators plans guarantee library formats
        encodings program tools checkpoint)
  dyndist_test(${name})
endforeach()
foreach(name attributes cliffs columns core history impact_command lines memory matrix matrix_command
        network_files network_tools)
  dyndist_test(${name})
endforeach()
file(GLOB weight_tests CONFIGURE_DEPENDS test_weight_*.c)
foreach(path ${weight_tests})
  string(REGEX REPLACE "^.*/test_(.*)\\.c$" "\\1" name ${path})
  dyndist_test(${name})
endforeach()
dyndist_test(allocation failing_allocator)
dyndist_test(layouts failing_allocator)
dyndist_test(impact failing_allocator)
dyndist_test(mutation)
target_sources(test_mutation PRIVATE fuzz/fuzz_readers.c)

if(DYNDIST_IGRAPH_LIBRARY AND IGRAPH_VERSION MATCHES "^0\\.10")
  dyndist_test(igraph ${IGRAPH_LIBRARY})
  target_include_directories(test_igraph SYSTEM PRIVATE ${IGRAPH_INCLUDE_DIRS})
endif()

if(DYNDIST_HAS_MPI)
  dyndist_test(ranks)
  set_tests_properties(ranks program checkpoint impact_command matrix_command network_tools
                       PROPERTIES LABELS mpi)
  foreach(ranks 1 2 3 17)
    dyndist_register(layouts_on_${ranks}_ranks ${launch} ${ranks} $<TARGET_FILE:test_layouts> ranks)
    set_tests_properties(layouts_on_${ranks}_ranks PROPERTIES PROCESSORS ${ranks} LABELS mpi)
  endforeach()
  set_property(TEST ranks layouts_on_17_ranks APPEND PROPERTY LABELS many_ranks)
  dyndist_register(matrix_on_ranks ${launch} 3 $<TARGET_FILE:test_matrix> ranks)
  set_tests_properties(matrix_on_ranks PROPERTIES PROCESSORS 3 LABELS mpi)
  dyndist_register(impact_on_ranks ${launch} 3 $<TARGET_FILE:test_impact> ranks)
  set_tests_properties(impact_on_ranks PROPERTIES PROCESSORS 3 LABELS mpi)
  dyndist_register(allocation_on_ranks ${launch} 3 $<TARGET_FILE:test_allocation> ranks)
  set_tests_properties(allocation_on_ranks PROPERTIES PROCESSORS 3 LABELS mpi)
  add_executable(test_communicator test_communicator.c)
  target_link_libraries(test_communicator PRIVATE test_support failing_allocator)
  dyndist_register(communicator_on_ranks ${launch} 5 $<TARGET_FILE:test_communicator>)
  set_tests_properties(communicator_on_ranks PROPERTIES PROCESSORS 5 LABELS mpi)
endif()

dyndist_register(package ${CMAKE_CURRENT_SOURCE_DIR}/test_package.sh ${PROJECT_BINARY_DIR})
dyndist_register(python ${CMAKE_CURRENT_SOURCE_DIR}/test_python.sh ${PROJECT_BINARY_DIR})
set_tests_properties(package python PROPERTIES LABELS package)
set_tests_properties(python PROPERTIES TIMEOUT 1500 COST 1000)

include(launchers.cmake)
include(curves.cmake)
