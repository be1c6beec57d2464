/* A stack of byte streams: a file at the bottom, and decompressors or an archive's member above.
 * Reading never fails an attempt, since libarchive calls back into the layer below. */
#ifndef DYNDIST_LAYER_H
#define DYNDIST_LAYER_H

#include "engine/io/text.h"

#include <sys/types.h>

enum { LAYER_BUFFER = 1 << 16 };

#define LAYER_DAMAGED "the compressed data is truncated or damaged"

typedef struct Layer Layer;

struct Layer {
  /* Returns 0 at the end, or -1 after layer_fail(). */
  ssize_t (*read)(Layer *layer, char *buffer, size_t size);
  Layer *below;
  Failure *failure; /* shared by the stack; the first cause stands */
  char ahead[512];  /* read to tell what the stream is, and not yet passed on */
  size_t ahead_count, ahead_used;
};

ssize_t layer_read(Layer *layer, char *buffer, size_t size);
ssize_t layer_fail(Layer *layer, Status status, const char *what, const char *detail);

/* Each returns a layer to be given to release(). */
Layer *layer_gzip(Layer *below);
Layer *layer_bzip2(Layer *below);
Layer *layer_zstd(Layer *below);
Layer *layer_xz(Layer *below);
Layer *layer_archive(Layer *below);
Layer *layer_relay(Layer *below); /* null if no thread can start, or reading has failed */

/* Moves an archive layer to its next regular file and returns its name; null at the end. */
const char *layer_next_member(Layer *layer);

#endif
