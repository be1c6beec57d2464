#ifndef DYNDIST_FUZZ_READERS_H
#define DYNDIST_FUZZ_READERS_H

#include <stddef.h>
#include <stdint.h>

enum { FUZZ_OPTIONS = 16 };

/* Reads the input as a graph and as a stream; its first byte picks the options. Aborts if a reader
 * gives a malformed graph, or an error that names no line. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
