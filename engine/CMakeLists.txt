file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "_kernel\\.c$")
add_library(dyndist_engine OBJECT ${sources})
dyndist_source_target(dyndist_engine)
set(objects $<TARGET_OBJECTS:dyndist_engine>)

# Each source gives a kernel for each shape of row and each instruction set. Only those are compiled
# for their instructions, and they run only on a CPU that has them.
set(flags_avx2 -mavx2 -mpopcnt -mbmi -mbmi2)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512bw -mavx512dq)
macro(add_kernels source prefix instructions)
  foreach(shape ${ARGN})
    string(REGEX MATCH "^([0-9]+)x([0-9]+)$" matched ${shape})
    set(kernel dyndist_${prefix}_${instructions}_${shape})
    add_library(${kernel} OBJECT trees/${source}_kernel.c)
    dyndist_source_target(${kernel})
    target_compile_definitions(${kernel} PRIVATE ENTRY_BITS=${CMAKE_MATCH_1}
                               ROW_LANES=${CMAKE_MATCH_2} KERNEL_NAME=${prefix}_${instructions}_${shape}
                               ROW_OPERATIONS="engine/trees/row_${instructions}.h")
    target_compile_options(${kernel} PRIVATE ${flags_${instructions}})
    list(APPEND objects $<TARGET_OBJECTS:${kernel}>)
  endforeach()
endmacro()

add_kernels(bundle kernel portable 8x32 8x64 16x32 16x64 32x32 32x64)
add_kernels(weighted weighted portable 16x32 32x32 64x32)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  target_compile_definitions(dyndist_engine PRIVATE DYNDIST_X86_KERNELS)
  add_kernels(bundle kernel avx2 8x16 8x32 8x64 16x8 16x16 16x32 16x64)
  add_kernels(bundle kernel avx512 8x64 16x32 16x64)
  add_kernels(weighted weighted avx2 16x16 16x32 32x8 32x16 32x32 64x8 64x16 64x32)
  add_kernels(weighted weighted avx512 16x32 32x16 32x32 64x8 64x16 64x32)
endif()
set(DYNDIST_ENGINE_OBJECTS ${objects} PARENT_SCOPE)
