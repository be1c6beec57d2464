file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "bundle_kernel\\.c$")
add_library(dyndist_engine OBJECT ${sources})
dyndist_source_target(dyndist_engine)
set(objects $<TARGET_OBJECTS:dyndist_engine>)

if(DYNDIST_IGRAPH_LIBRARY)
  target_compile_definitions(dyndist_engine PRIVATE
                             DYNDIST_IGRAPH_LIBRARY="${DYNDIST_IGRAPH_LIBRARY}")
  target_include_directories(dyndist_engine SYSTEM PRIVATE ${IGRAPH_INCLUDE_DIRS})
endif()

# One source gives a kernel for each shape of row and each instruction set. Only the AVX2 ones are
# compiled for AVX2, and they run only on a CPU that has it.
macro(add_bundle_kernel instructions bits lanes is_avx2)
  set(kernel dyndist_kernel_${instructions}_${bits}x${lanes})
  add_library(${kernel} OBJECT trees/bundle_kernel.c)
  dyndist_source_target(${kernel})
  target_compile_definitions(${kernel} PRIVATE ENTRY_BITS=${bits} KERNEL_AVX2=${is_avx2}
                             ROW_LANES=${lanes} KERNEL_NAME=kernel_${instructions}_${bits}x${lanes})
  target_compile_options(${kernel} PRIVATE $<${is_avx2}:-mavx2 -mpopcnt>)
  list(APPEND objects $<TARGET_OBJECTS:${kernel}>)
endmacro()

foreach(bits 8 16 32)
  add_bundle_kernel(portable ${bits} 32 0)
endforeach()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  target_compile_definitions(dyndist_engine PRIVATE DYNDIST_HAVE_AVX2)
  add_bundle_kernel(avx2 8 16 1)
  add_bundle_kernel(avx2 8 32 1)
  add_bundle_kernel(avx2 16 8 1)
  add_bundle_kernel(avx2 16 16 1)
  add_bundle_kernel(avx2 16 32 1)
endif()
set(DYNDIST_ENGINE_OBJECTS ${objects} PARENT_SCOPE)
