#include "engine/io/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LAYERS = 4, LONGEST_MAGIC = 10, TAR_MAGIC_AT = 257 };

static bool wait_for_input(const Source *source, int milliseconds) {
  struct pollfd wanted = {.fd = source->descriptor, .events = POLLIN};
  return poll(&wanted, 1, milliseconds) > 0;
}

static ssize_t read_file(Layer *layer, char *buffer, size_t size) {
  Source *source = (Source *)layer;
  for (;;) {
    const ssize_t count = read(source->descriptor, buffer, size);
    if (count >= 0) {
      source->offset += (uint64_t)count;
      return count;
    }
    if (errno == EAGAIN)
      wait_for_input(source, -1);
    else if (errno != EINTR)
      return layer_fail(layer, STATUS_RESOURCES, "cannot read", strerror(errno));
  }
}

static void close_file(void *context) {
  const Source *source = context;
  if (source->descriptor > STDIN_FILENO) close(source->descriptor);
}

static Source *open_file(const char *path) {
  Source *source = allocate_resource(sizeof *source, close_file);
  source->file = (Layer){.read = read_file, .failure = &source->failure};
  source->top = &source->file;
  source->name = copy_text(path);
  source->descriptor = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  struct stat status;
  if (source->descriptor < 0 || fstat(source->descriptor, &status) != 0)
    fail_errno(STATUS_INVALID, path, "open");
  if (S_ISDIR(status.st_mode)) fail(STATUS_INVALID, "%s: is a directory, not a file", path);
  source->is_regular = S_ISREG(status.st_mode);
  source->size = source->is_regular ? (uint64_t)status.st_size : 0;
  return source;
}

/* A client on a pipe may be waiting for the answer to its first line, so that is enough. */
static void read_ahead(Source *source) {
  Layer *layer = source->top;
  const bool is_live = layer == &source->file && !source->is_regular;
  layer->ahead_count = layer->ahead_used = 0;
  while (layer->ahead_count < sizeof layer->ahead && !source->failure.status) {
    const ssize_t count = layer->read(layer, layer->ahead + layer->ahead_count,
                                      sizeof layer->ahead - layer->ahead_count);
    if (count <= 0) return;
    layer->ahead_count += (size_t)count;
    const char last = layer->ahead[layer->ahead_count - 1];
    if (is_live && (layer->ahead_count >= LONGEST_MAGIC || last == '\n' || last == '\r')) return;
  }
}

static bool has_magic(const Layer *layer, size_t at, const char *magic) {
  return layer->ahead_count >= at + strlen(magic) &&
         memcmp(layer->ahead + at, magic, strlen(magic)) == 0;
}

/* zstd may begin with a skippable frame, of any of sixteen kinds. */
static bool is_zstd(const Layer *layer) {
  return has_magic(layer, 0, "\x28\xb5\x2f\xfd") ||
         (has_magic(layer, 1, "\x2a\x4d\x18") && (*layer->ahead & 0xf0) == 0x50);
}

/* Stacks decompressors, and returns whether what they give is an archive. */
static bool decompress(Source *source, const char *path) {
  for (size_t layers = 0; layers < MAX_LAYERS; layers++) {
    read_ahead(source);
    Layer *top = source->top;
    const bool bzip2 =
        has_magic(top, 0, "BZh") && (has_magic(top, 4, "1AY&SY") || has_magic(top, 4, "\x17rE8"));
    if (has_magic(top, 0, "\x1f\x8b"))
      source->top = layer_gzip(top);
    else if (bzip2)
      source->top = layer_bzip2(top);
    else if (is_zstd(top))
      source->top = layer_zstd(top);
    else if (has_magic(top, 0, "\3757zXZ"))
      source->top = layer_xz(top);
    else
      return has_magic(top, 0, "PK\3\4") ||
             (has_magic(top, TAR_MAGIC_AT, "ustar") && memchr(top->ahead, '\0', TAR_MAGIC_AT));
  }
  fail(STATUS_INVALID, "%s:1: is compressed too many times over; unpack it first", path);
}

static Text base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return text_of(slash ? slash + 1 : path);
}

/* 2 for what SuiteSparse (NAME/NAME.mtx) and KONECT (out.NAME) call the graph, 0 for what is known
 * not to be one, else 1. */
static int member_rank(const char *path) {
  static const char *const prefixes[] = {".",       "readme", "license", "licence",
                                         "copying", "meta.",  "ent.",    "rel."};
  static const char *const suffixes[] = {".md", ".html", ".pdf", ".png", ".bib"};
  const Text name = base_name(path);
  for (size_t i = 0; i < LENGTH(prefixes); i++)
    if (text_starts_with(name, prefixes[i])) return 0;
  for (size_t i = 0; i < LENGTH(suffixes); i++)
    if (text_ends_with(name, suffixes[i])) return 0;
  if (text_starts_with(name, "out.")) return 2;
  if (!text_ends_with(name, ".mtx")) return 1;
  const size_t stem = text_length(name) - strlen(".mtx"), folder = (size_t)(name.at - path);
  return folder > stem && strncmp(name.at - 1 - stem, name.at, stem) == 0 ? 2 : 1;
}

/* Reads the whole archive, which also checks it. Returns the graph's position among the members. */
static size_t choose_member(const char *path, Failure *damage) {
  Source *listing = open_file(path);
  decompress(listing, path);
  Layer *archive = listing->top = layer_archive(listing->top);
  char *best = NULL, *rival = NULL;
  int best_rank = 0;
  size_t chosen = 0, position = 0;
  for (const char *name; (name = layer_next_member(archive)); position++) {
    if (strcmp(name, "[Content_Types].xml") == 0 || strcmp(name, "mimetype") == 0)
      fail(STATUS_INVALID, "%s:1: this is a spreadsheet, which is not read; save it as CSV", path);
    const int rank = member_rank(name);
    if (rank > best_rank) {
      best = copy_text(name);
      rival = NULL;
      best_rank = rank;
      chosen = position;
    } else if (rank == best_rank && !rival) {
      rival = copy_text(name);
    }
  }
  for (char rest[4096]; layer_read(archive->below, rest, sizeof rest) > 0;) continue;
  *damage = listing->failure;
  source_close(listing);
  if (!best && damage->status) fail(damage->status, "%s:1: %s", path, damage->message);
  if (!best) fail(STATUS_INVALID, "%s:1: the archive holds no data file", path);
  if (rival)
    fail(STATUS_INVALID, "%s:1: the archive holds both %s and %s; unpack the one to read", path,
         best, rival);
  return chosen;
}

Source *source_open(const char *path) {
  Source *source = open_file(path);
  if (!decompress(source, path)) return source;
  if (!source->is_regular || strcmp(path, "-") == 0)
    fail(STATUS_INVALID, "%s:1: an archive is read twice, so give its path, not a pipe", path);
  const size_t chosen = choose_member(path, &source->damage);
  source->top = layer_archive(source->top);
  for (size_t position = 0; position < chosen; position++) layer_next_member(source->top);
  const char *name = layer_next_member(source->top);
  if (name) source->name = copy_text(name);
  if (decompress(source, path))
    fail(STATUS_INVALID, "%s:1: holds another archive; unpack it first", path);
  return source;
}

/* Not a pipe, since closing must not wait for its writer. */
void source_use_thread(Source *source) {
  Layer *relay =
      source->is_regular && source->top != &source->file ? layer_relay(source->top) : NULL;
  if (relay) source->top = relay;
  source->has_thread = relay != NULL;
}

void source_close(Source *source) {
  while (source->top != &source->file) {
    Layer *below = source->top->below;
    release(source->top);
    source->top = below;
  }
  release(source->name);
  release(source);
}

ssize_t source_read(Source *source, char *buffer, size_t size) {
  const ssize_t count = layer_read(source->top, buffer, size);
  if (count == 0 && source->damage.status) source->failure = source->damage;
  return count == 0 && source->failure.status ? -1 : count;
}

bool source_is_ready(Source *source, int milliseconds) {
  const Layer *file = &source->file;
  return source->is_regular || source->top != file || file->ahead_used < file->ahead_count ||
         wait_for_input(source, milliseconds);
}
