file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "bundle_kernel\\.c$")
add_library(dyndist_engine OBJECT ${sources})
dyndist_source_target(dyndist_engine)
set(objects $<TARGET_OBJECTS:dyndist_engine>)

# One source gives a kernel for each shape of row and each instruction set. Only those are compiled
# for their instructions, and they run only on a CPU that has them.
set(flags_avx2 -mavx2 -mpopcnt -mbmi -mbmi2)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512bw -mavx512dq)
macro(add_bundle_kernels instructions)
  foreach(shape ${ARGN})
    string(REGEX MATCH "^([0-9]+)x([0-9]+)$" matched ${shape})
    set(kernel dyndist_kernel_${instructions}_${shape})
    add_library(${kernel} OBJECT trees/bundle_kernel.c)
    dyndist_source_target(${kernel})
    target_compile_definitions(${kernel} PRIVATE ENTRY_BITS=${CMAKE_MATCH_1}
                               ROW_LANES=${CMAKE_MATCH_2} KERNEL_NAME=kernel_${instructions}_${shape}
                               ROW_OPERATIONS="engine/trees/row_${instructions}.h")
    target_compile_options(${kernel} PRIVATE ${flags_${instructions}})
    list(APPEND objects $<TARGET_OBJECTS:${kernel}>)
  endforeach()
endmacro()

add_bundle_kernels(portable 8x32 8x64 16x32 16x64 32x32 32x64)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  target_compile_definitions(dyndist_engine PRIVATE DYNDIST_X86_KERNELS)
  add_bundle_kernels(avx2 8x16 8x32 8x64 16x8 16x16 16x32 16x64)
  add_bundle_kernels(avx512 8x64 16x32 16x64)
endif()
set(DYNDIST_ENGINE_OBJECTS ${objects} PARENT_SCOPE)
