/* Linked into the programs that run under ThreadSanitizer. When LLVM's OpenMP starts, it pushes a
 * frame on the sanitizer's stack, and pops it at exit. A fail() that jumped past the start would
 * drop that frame, and the sanitizer would then write below its stack. */
#include <omp.h>

__attribute__((constructor)) static void start_openmp(void) { (void)omp_get_max_threads(); }
