#include "engine/io/layer.h"

#include <stdio.h>

ssize_t layer_fail(Layer *layer, Status status, const char *what, const char *detail) {
  if (layer->failure->status) return -1;
  layer->failure->status = status;
  snprintf(layer->failure->message, MESSAGE_SIZE, "%s (%s)", what, detail ? detail : "no detail");
  return -1;
}

ssize_t layer_read(Layer *layer, char *buffer, size_t size) {
  const size_t count = MIN(size, layer->ahead_count - layer->ahead_used);
  if (!count) return layer->failure->status ? -1 : layer->read(layer, buffer, size);
  memcpy(buffer, layer->ahead + layer->ahead_used, count);
  layer->ahead_used += count;
  return (ssize_t)count;
}
