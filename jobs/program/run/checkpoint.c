#include "jobs/program/run/checkpoint.h"

#include "jobs/program/output.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdio.h>
#include <unistd.h>

#define MAGIC UINT64_C(0x54504b43444e5944) /* "DYNDCKPT" */
#define START_OVER "remove it to start from the top"

/* The file is little-endian words: the magic, the version, the identity's length and its words, the
 * words of progress, the oracle's state, and a checksum. Format 1 has no length, and ten words. */
enum { VERSION = 3, FORMAT_1_IDENTITIES = 10, CHUNK_BYTES = 1 << 16 };
enum { WORD_MAGIC, WORD_VERSION, WORD_IDENTITIES, LEADING_WORDS };
enum {
  PROGRESS_OPERATIONS,
  PROGRESS_OPERATIONS_HASH,
  PROGRESS_OUTPUT_BYTES,
  PROGRESS_OUTPUT_HASH,
  PROGRESS_FINISHED,
  PROGRESS_WORDS
};

static void close_file(void *context) {
  FILE *file = *(FILE **)context;
  if (file) fclose(file);
}

/* Null if there is no such file; else to be given to release(). */
static FILE **open_if_present(const char *path) {
  FILE **file = allocate_resource(sizeof(FILE *), close_file);
  *file = fopen(path, "rbe");
  if (!*file && errno != ENOENT) fail_errno(STATUS_RESOURCES, path, "read");
  if (*file) return file;
  release(file);
  return NULL;
}

static size_t read_bytes(const char *path, FILE *file, void *buffer, size_t size) {
  const size_t count = fread(buffer, 1, size, file);
  if (ferror(file)) fail_errno(STATUS_RESOURCES, path, "read");
  return count;
}

uint64_t hash_file(const char *path, uint64_t limit, XXH3_state_t *hash) {
  FILE **file = open_if_present(path);
  uint64_t total = 0;
  char buffer[CHUNK_BYTES];
  for (size_t count;
       file && (count = read_bytes(path, *file, buffer, MIN(sizeof buffer, limit - total)));
       total += count)
    XXH3_64bits_update(hash, buffer, count);
  release(file);
  return total;
}

/* Stops early if the file is no checkpoint, since it may then be of any size. */
static Bytes read_words(const char *path, FILE *file) {
  Bytes bytes = {0};
  for (size_t count = CHUNK_BYTES; count == CHUNK_BYTES; bytes.count += count) {
    RESERVE(bytes, bytes.count + CHUNK_BYTES);
    count = read_bytes(path, file, bytes.at + bytes.count, CHUNK_BYTES);
    if (bytes.count + count < 8 || le64toh(*(const uint64_t *)bytes.at) != MAGIC)
      fail(STATUS_INVALID, "%s: is not a dyndist checkpoint, or is damaged", path);
  }
  return bytes;
}

bool checkpoint_read(const char *path, Checkpoint *checkpoint) {
  FILE **file = open_if_present(path);
  if (!file) return false;
  const Bytes bytes = read_words(path, *file);
  release(file);
  const uint64_t *words = (const uint64_t *)bytes.at;
  const size_t count = bytes.count / 8;
  if (bytes.count % 8 || count <= LEADING_WORDS ||
      XXH3_64bits(words, bytes.count - 8) != le64toh(words[count - 1]))
    fail(STATUS_INVALID, "%s: the checkpoint is damaged, since its checksum fails; " START_OVER,
         path);
  const uint64_t version = le64toh(words[WORD_VERSION]);
  const uint64_t identities = version == 1 ? FORMAT_1_IDENTITIES : le64toh(words[WORD_IDENTITIES]);
  if (version > VERSION || identities > IDENTITIES)
    fail(STATUS_INVALID, "%s: the checkpoint has format %" PRIu64 ", which needs a newer dyndist",
         path, version);
  const uint64_t *identity = words + LEADING_WORDS - (version == 1),
                 *progress = identity + identities, *state = progress + PROGRESS_WORDS,
                 *checksum = words + count - 1;
  if (state > checksum) fail(STATUS_INVALID, "%s: the checkpoint is damaged; " START_OVER, path);
  *checkpoint = (Checkpoint){.version = version,
                             .operations = le64toh(progress[PROGRESS_OPERATIONS]),
                             .operations_hash = le64toh(progress[PROGRESS_OPERATIONS_HASH]),
                             .output_bytes = le64toh(progress[PROGRESS_OUTPUT_BYTES]),
                             .output_hash = le64toh(progress[PROGRESS_OUTPUT_HASH]),
                             .is_finished = progress[PROGRESS_FINISHED] != 0,
                             .oracle = {state, 8 * (size_t)(checksum - state)}};
  for (size_t part = 0; part < identities; part++)
    checkpoint->identity[part] = le64toh(identity[part]);
  return true;
}

static bool is_same_part(const Checkpoint *saved, const Checkpoint *run, IdentityPart part) {
  const uint64_t before = saved->identity[part], now = run->identity[part];
  const bool is_pipe = part == IDENTITY_OPS && !(before && now);
  /* The default of format 1's time, which makes the same promise. */
  const bool was_default = part == IDENTITY_ALGORITHM && saved->version == 1 &&
                           before == DYNDIST_DETERMINISTIC && now == DYNDIST_AUTO;
  return before == now || is_pipe || was_default;
}

void checkpoint_require_same_run(const char *path, const Checkpoint *saved, const Checkpoint *run) {
  static const char *const parts[IDENTITIES] = {
      "graph file", "operations file", "--algorithm",
      "--epsilon",  "--trees",         "--seed",
      "--phase",    "--lenient",       "--format",
      "--columns",  "--names",         "--weighted",
      "--weight",   "--decimals",      "--directed",
      NULL,         "--undirected",    "--zones",
      "--ids",      "--delimiter",     "release's rules for reading"};
  static const struct {
    const char *name, *options;
  } commands[] = {
      {"run", "command"},
      {"curve", "--attack, --repeats, --remove, --until, --steps, --error or --histogram"},
      {"matrix", "--within or --nearest"},
      {"impact", "--close or --nearest"}};
  const CheckpointCommand command = command_of_identity(saved->identity[IDENTITY_COMMAND]);
  if (command != command_of_identity(run->identity[IDENTITY_COMMAND]))
    fail(STATUS_INVALID, "%s: the checkpoint is of \"dyndist %s\"; name another, or " START_OVER,
         path, command < LENGTH(commands) ? commands[command].name : "in a later version");
  for (IdentityPart part = 0; part < IDENTITIES; part++) {
    if (!is_same_part(saved, run, part))
      fail(STATUS_INVALID,
           "%s: the checkpoint is of a run with a different %s; use the same, or " START_OVER, path,
           parts[part] ? parts[part] : commands[command].options);
  }
}

char *checkpoint_temporary_path(const char *path) {
  const size_t size = strlen(path) + sizeof ".part";
  char *temporary = allocate(size, 1);
  snprintf(temporary, size, "%s.part", path);
  return temporary;
}

/* Makes a rename or removal durable. Some file systems cannot, and need not. */
static void sync_folder_of(const char *path) {
  char *copy = copy_text(path);
  const int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  release(copy);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

void checkpoint_write(const char *path, const Checkpoint *checkpoint) {
  uint64_t words[LEADING_WORDS + IDENTITIES + PROGRESS_WORDS] = {MAGIC, VERSION, IDENTITIES};
  const uint64_t progress[PROGRESS_WORDS] = {[PROGRESS_OPERATIONS] = checkpoint->operations,
                                             [PROGRESS_OPERATIONS_HASH] =
                                                 checkpoint->operations_hash,
                                             [PROGRESS_OUTPUT_BYTES] = checkpoint->output_bytes,
                                             [PROGRESS_OUTPUT_HASH] = checkpoint->output_hash,
                                             [PROGRESS_FINISHED] = checkpoint->is_finished};
  memcpy(words + LEADING_WORDS, checkpoint->identity, sizeof checkpoint->identity);
  memcpy(words + LEADING_WORDS + IDENTITIES, progress, sizeof progress);
  for (size_t i = 0; i < LENGTH(words); i++) words[i] = htole64(words[i]);

  char *temporary = checkpoint_temporary_path(path);
  Output *output = output_open(temporary);
  APPEND(output->pending, (const char *)words, sizeof words);
  APPEND(output->pending, checkpoint->oracle.bytes, checkpoint->oracle.size);
  const uint64_t checksum = htole64(XXH3_64bits(output->pending.at, output->pending.count));
  APPEND(output->pending, (const char *)&checksum, sizeof checksum);
  output_sync(output);
  output_close(output);
  if (rename(temporary, path) != 0) fail_errno(STATUS_RESOURCES, path, "write");
  release(temporary);
  sync_folder_of(path);
}

void checkpoint_remove(const char *path) {
  FILE **file = open_if_present(path);
  if (!file) return;
  uint64_t magic = 0;
  const bool is_empty = read_bytes(path, *file, &magic, sizeof magic) == 0;
  release(file);
  if (!is_empty && le64toh(magic) != MAGIC)
    fail(STATUS_INVALID, "%s: is not a dyndist checkpoint, and --checkpoint would overwrite it",
         path);
  if (unlink(path) != 0) fail_errno(STATUS_RESOURCES, path, "remove");
  sync_folder_of(path);
}
