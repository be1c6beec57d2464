/* tar, zip and xz, by libarchive. */
#include "engine/io/layer.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>

typedef struct {
  Layer layer;
  struct archive *archive;
  locale_t utf8; /* null if the system has none */
  char input[LAYER_BUFFER];
} Archive;

static ssize_t fail_archive(Archive *a) {
  const char *detail = archive_error_string(a->archive);
  if (archive_errno(a->archive) == ENOMEM)
    return layer_fail(&a->layer, STATUS_RESOURCES, "out of memory", detail);
  const bool is_unknown = detail && text_find(text_of(detail), "compression method");
  return layer_fail(&a->layer, STATUS_INVALID,
                    is_unknown ? "it is packed in a way that is not read; unpack it first"
                               : LAYER_DAMAGED,
                    detail);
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

static void finish_archive(void *context) {
  const Archive *a = context;
  archive_read_free(a->archive);
  if (a->utf8) freelocale(a->utf8);
}

static Layer *open_archive(Layer *below, bool has_members) {
  Archive *a = allocate_resource(sizeof *a, finish_archive);
  a->layer = (Layer){.read = read_archive, .below = below, .failure = below->failure};
  a->archive = archive_read_new();
  if (!a->archive) fail(STATUS_RESOURCES, "out of memory");
  if (has_members) {
    a->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    archive_read_support_format_tar(a->archive);
    archive_read_support_format_zip_streamable(a->archive);
  } else {
    archive_read_support_filter_xz(a->archive);
    archive_read_support_format_empty(a->archive);
    archive_read_support_format_raw(a->archive);
  }
  if (archive_read_open(a->archive, a, NULL, feed_archive, NULL) < ARCHIVE_WARN) fail_archive(a);
  return &a->layer;
}

static const char *next_file(Archive *a) {
  while (!a->layer.failure->status) {
    struct archive_entry *entry;
    const int result = archive_read_next_header(a->archive, &entry);
    if (result == ARCHIVE_EOF) break;
    if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
      fail_archive(a);
    } else if (archive_entry_filetype(entry) == AE_IFREG) {
      const char *name = archive_entry_pathname(entry);
      if (!name) name = "unnamed";
      if (!archive_entry_is_encrypted(entry)) return name;
      layer_fail(&a->layer, STATUS_INVALID, "the archive is encrypted; unpack it first", name);
    }
  }
  return NULL;
}

/* libarchive drops a name that the thread's locale cannot spell. */
const char *layer_next_member(Layer *layer) {
  Archive *a = (Archive *)layer;
  const locale_t outer = uselocale(a->utf8);
  const char *name = next_file(a);
  uselocale(outer);
  return name;
}

static ssize_t read_nothing(Layer *layer, char *buffer, size_t size) {
  (void)layer, (void)buffer, (void)size;
  return 0;
}

Layer *layer_xz(Layer *below) {
  Layer *layer = open_archive(below, false);
  if (!layer_next_member(layer)) layer->read = read_nothing;
  if (archive_filter_count(((Archive *)layer)->archive) < 2)
    layer_fail(layer, STATUS_INVALID, LAYER_DAMAGED, "its header is incomplete");
  return layer;
}

Layer *layer_archive(Layer *below) { return open_archive(below, true); }
