#include "engine/io/layer.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdio.h>
#include <zlib.h>

#define DAMAGED "the compressed data is truncated or damaged"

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

/* gzip goes through zlib, because libarchive does not check its CRC. */
typedef struct {
  Layer layer;
  z_stream stream;
  bool in_member;
  char input[LAYER_BUFFER];
} Gzip;

static ssize_t read_gzip(Layer *layer, char *buffer, size_t size) {
  Gzip *gzip = (Gzip *)layer;
  z_stream *stream = &gzip->stream;
  stream->next_out = (Bytef *)buffer;
  stream->avail_out = (uInt)MIN(size, 1U << 30);
  while (stream->next_out == (Bytef *)buffer) {
    if (!stream->avail_in) {
      const ssize_t count = layer_read(layer->below, gzip->input, sizeof gzip->input);
      if (count < 0 || (!count && !gzip->in_member)) return count;
      stream->next_in = (Bytef *)gzip->input;
      stream->avail_in = (uInt)count;
    }
    if (!gzip->in_member && *stream->next_in == 0) { /* padding after a member */
      stream->next_in++;
      stream->avail_in--;
      continue;
    }
    const int result = inflate(stream, Z_NO_FLUSH);
    gzip->in_member = result != Z_STREAM_END;
    if (result == Z_STREAM_END) inflateReset(stream);
    if (result == Z_MEM_ERROR) return layer_fail(layer, STATUS_RESOURCES, "out of memory", "gzip");
    if (result != Z_OK && result != Z_STREAM_END)
      return layer_fail(layer, STATUS_INVALID, DAMAGED,
                        stream->msg ? stream->msg : "it ends early");
  }
  return (char *)stream->next_out - buffer;
}

static void finish_gzip(void *context) { inflateEnd(&((Gzip *)context)->stream); }

Layer *layer_gzip(Layer *below) {
  enum { GZIP_ONLY = 16 + MAX_WBITS };
  Gzip *gzip = allocate_resource(sizeof *gzip, finish_gzip);
  gzip->layer = (Layer){.read = read_gzip, .below = below, .failure = below->failure};
  if (inflateInit2(&gzip->stream, GZIP_ONLY) != Z_OK) fail(STATUS_RESOURCES, "out of memory");
  return &gzip->layer;
}

typedef struct {
  Layer layer;
  struct archive *archive;
  char input[LAYER_BUFFER];
} Archive;

static ssize_t fail_archive(Archive *a) {
  const bool memory = archive_errno(a->archive) == ENOMEM;
  return layer_fail(&a->layer, memory ? STATUS_RESOURCES : STATUS_INVALID,
                    memory ? "out of memory" : DAMAGED, archive_error_string(a->archive));
}

static la_ssize_t feed_archive(struct archive *archive, void *context, const void **buffer) {
  (void)archive;
  Archive *a = context;
  *buffer = a->input;
  return layer_read(a->layer.below, a->input, sizeof a->input);
}

static ssize_t read_archive(Layer *layer, char *buffer, size_t size) {
  Archive *a = (Archive *)layer;
  /* A failed call loses what it had decoded, so calls are small. */
  const la_ssize_t count = archive_read_data(a->archive, buffer, MIN(size, LAYER_BUFFER));
  return count < 0 ? fail_archive(a) : count;
}

static void finish_archive(void *context) { archive_read_free(((Archive *)context)->archive); }

static Layer *open_archive(Layer *below, bool has_members) {
  Archive *a = allocate_resource(sizeof *a, finish_archive);
  a->layer = (Layer){.read = read_archive, .below = below, .failure = below->failure};
  a->archive = archive_read_new();
  if (!a->archive) fail(STATUS_RESOURCES, "out of memory");
  if (has_members) {
    archive_read_support_format_tar(a->archive);
    archive_read_support_format_zip_streamable(a->archive);
  } else {
    archive_read_support_filter_bzip2(a->archive);
    archive_read_support_filter_xz(a->archive);
    archive_read_support_filter_zstd(a->archive);
    archive_read_support_format_empty(a->archive);
    archive_read_support_format_raw(a->archive);
  }
  if (archive_read_open(a->archive, a, NULL, feed_archive, NULL) < ARCHIVE_WARN) fail_archive(a);
  return &a->layer;
}

const char *layer_next_member(Layer *layer) {
  Archive *a = (Archive *)layer;
  while (!layer->failure->status) {
    struct archive_entry *entry;
    const int result = archive_read_next_header(a->archive, &entry);
    if (result == ARCHIVE_EOF) break;
    if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
      fail_archive(a);
    } else if (archive_entry_filetype(entry) == AE_IFREG) {
      const char *name = archive_entry_pathname(entry);
      return name ? name : "unnamed";
    }
  }
  return NULL;
}

static ssize_t read_nothing(Layer *layer, char *buffer, size_t size) {
  (void)layer, (void)buffer, (void)size;
  return 0;
}

Layer *layer_compressed(Layer *below) {
  Layer *layer = open_archive(below, false);
  if (!layer_next_member(layer)) layer->read = read_nothing;
  if (archive_filter_count(((Archive *)layer)->archive) < 2)
    layer_fail(layer, STATUS_INVALID, DAMAGED, "its header is incomplete");
  return layer;
}

Layer *layer_archive(Layer *below) { return open_archive(below, true); }
