# How the program starts, what it takes of its machine, and how other projects embed the library.
foreach(name allowance drivers launchers claims slurm fork)
  dyndist_test(${name})
endforeach()
target_compile_definitions(test_slurm PRIVATE SCRIPT="${PROJECT_SOURCE_DIR}/jobs/slurm/run.sbatch")

# Loaded before the C library, it stands for systems that refuse locks or threads.
add_library(refusing_system MODULE support/refusing_system.c)
target_compile_options(refusing_system PRIVATE -fno-sanitize=all)
target_link_options(refusing_system PRIVATE -fno-sanitize=all)
target_link_libraries(refusing_system PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(refusing_system PROPERTIES C_VISIBILITY_PRESET default)
foreach(name launchers claims)
  add_dependencies(test_${name} refusing_system)
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
               REFUSING_SYSTEM=$<TARGET_FILE:refusing_system>
               ASAN_OPTIONS=verify_asan_link_order=0$<$<STREQUAL:${name},launchers>::detect_leaks=0>)
endforeach()

if(DYNDIST_HAS_MPI)
  foreach(name thread_level mpi_lifetime)
    add_executable(test_${name} test_${name}.c)
    target_link_libraries(test_${name} PRIVATE test_support)
    dyndist_register(${name} ${launch} 2 $<TARGET_FILE:test_${name}>)
  endforeach()
  set_tests_properties(launchers thread_level mpi_lifetime PROPERTIES LABELS mpi)
endif()

dyndist_register(embedding ${CMAKE_CURRENT_SOURCE_DIR}/test_embedding.sh ${CMAKE_C_COMPILER})
set_tests_properties(embedding PROPERTIES LABELS package TIMEOUT 1200 COST 100) # it starts first
