/* gzip, bzip2 and zstd, each by its own library. libarchive does not check gzip's CRC, takes a
 * damaged later stream of bzip2 for the end, and cannot be told to allow zstd's long windows. */
#include "engine/io/layer.h"

#include <bzlib.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

typedef enum { STEP_GOES_ON, STEP_ENDS_STREAM, STEP_FAILS } Step;

typedef struct Decompressor Decompressor;

struct Decompressor {
  Layer layer;
  /* Moves `input` and `output` on by what it takes and gives. */
  Step (*step)(Decompressor *self);
  Text input;
  char *output;
  unsigned room;
  bool in_stream;
  z_stream gzip;
  bz_stream bzip2;
  ZSTD_DStream *zstd;
  char buffer[LAYER_BUFFER];
};

static Step fail_step(Decompressor *self, bool lacks_memory, const char *detail) {
  layer_fail(&self->layer, lacks_memory ? STATUS_RESOURCES : STATUS_INVALID,
             lacks_memory ? "out of memory" : LAYER_DAMAGED, detail);
  return STEP_FAILS;
}

static Step step_gzip(Decompressor *self) {
  z_stream *stream = &self->gzip;
  if (!self->in_stream) inflateReset(stream);
  stream->next_in = (Bytef *)self->input.at;
  stream->avail_in = (uInt)text_length(self->input);
  stream->next_out = (Bytef *)self->output;
  stream->avail_out = self->room;
  const int result = inflate(stream, Z_NO_FLUSH);
  self->input.at = (const char *)stream->next_in;
  self->output = (char *)stream->next_out;
  if (result == Z_STREAM_END) return STEP_ENDS_STREAM;
  if (result == Z_OK || result == Z_BUF_ERROR) return STEP_GOES_ON;
  return fail_step(self, result == Z_MEM_ERROR, stream->msg ? stream->msg : "gzip");
}

static Step step_bzip2(Decompressor *self) {
  bz_stream *stream = &self->bzip2;
  if (!self->in_stream && BZ2_bzDecompressInit(stream, 0, 0) != BZ_OK)
    return fail_step(self, true, "bzip2");
  stream->next_in = (char *)self->input.at;
  stream->avail_in = (unsigned)text_length(self->input);
  stream->next_out = self->output;
  stream->avail_out = self->room;
  const int result = BZ2_bzDecompress(stream);
  self->input.at = stream->next_in;
  self->output = stream->next_out;
  if (result == BZ_OK) return STEP_GOES_ON;
  if (result != BZ_STREAM_END)
    return fail_step(self, result == BZ_MEM_ERROR,
                     result == BZ_DATA_ERROR_MAGIC ? "a bzip2 stream has no header" : "bzip2");
  BZ2_bzDecompressEnd(stream);
  return STEP_ENDS_STREAM;
}

static Step step_zstd(Decompressor *self) {
  ZSTD_inBuffer input = {self->input.at, text_length(self->input), 0};
  ZSTD_outBuffer output = {self->output, self->room, 0};
  const size_t result = ZSTD_decompressStream(self->zstd, &output, &input);
  self->input.at += input.pos;
  self->output += output.pos;
  if (!ZSTD_isError(result)) return result ? STEP_GOES_ON : STEP_ENDS_STREAM;
  const ZSTD_ErrorCode code = ZSTD_getErrorCode(result);
  if (code != ZSTD_error_dictionary_wrong)
    return fail_step(self, code == ZSTD_error_memory_allocation, ZSTD_getErrorName(result));
  layer_fail(&self->layer, STATUS_INVALID, "it needs a dictionary; unpack it first", "zstd");
  return STEP_FAILS;
}

/* Streams may follow each other, with zeros between. The input may end only between two. */
static ssize_t read_streams(Layer *layer, char *buffer, size_t size) {
  Decompressor *self = (Decompressor *)layer;
  self->output = buffer;
  self->room = (unsigned)MIN(size, 1U << 30);
  for (;;) {
    while (!self->in_stream && !text_is_empty(self->input) && !*self->input.at) self->input.at++;
    if (self->in_stream || !text_is_empty(self->input)) {
      const Step step = self->step(self);
      if (step == STEP_FAILS) return -1;
      self->in_stream = step == STEP_GOES_ON;
      if (self->output > buffer) return self->output - buffer;
    }
    if (!text_is_empty(self->input)) continue;
    const ssize_t count = layer_read(layer->below, self->buffer, sizeof self->buffer);
    if (!count && self->in_stream)
      return layer_fail(layer, STATUS_INVALID, LAYER_DAMAGED, "it ends early");
    if (count <= 0) return count;
    self->input = (Text){self->buffer, self->buffer + count};
  }
}

/* Each library allows this for a stream that was never begun. */
static void finish(void *context) {
  Decompressor *self = context;
  inflateEnd(&self->gzip);
  BZ2_bzDecompressEnd(&self->bzip2);
  ZSTD_freeDStream(self->zstd);
}

static Decompressor *create(Layer *below, Step (*step)(Decompressor *)) {
  Decompressor *self = allocate_resource(sizeof *self, finish);
  self->layer = (Layer){.read = read_streams, .below = below, .failure = below->failure};
  self->step = step;
  return self;
}

Layer *layer_gzip(Layer *below) {
  enum { GZIP_ONLY = 16 + MAX_WBITS };
  Decompressor *self = create(below, step_gzip);
  if (inflateInit2(&self->gzip, GZIP_ONLY) != Z_OK) fail(STATUS_RESOURCES, "out of memory");
  return &self->layer;
}

Layer *layer_bzip2(Layer *below) { return &create(below, step_bzip2)->layer; }

Layer *layer_zstd(Layer *below) {
  Decompressor *self = create(below, step_zstd);
  self->zstd = ZSTD_createDStream();
  if (!self->zstd) fail(STATUS_RESOURCES, "out of memory");
  ZSTD_DCtx_setParameter(self->zstd, ZSTD_d_windowLogMax,
                         ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  return &self->layer;
}
