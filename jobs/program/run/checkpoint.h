/* Checkpoints. Answers are a function of the input, so one holds only where the run stood, what it
 * was running on, and the oracle's state; a resumed run rebuilds the rest from the stream's
 * updates. docs/cluster.md gives the layout. Every released version must stay readable. */
#ifndef DYNDIST_CHECKPOINT_H
#define DYNDIST_CHECKPOINT_H

#include "comm/include/dyndist.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* What must be the same for a run to continue. The order is the file's; parts that an older
 * file lacks are 0. */
typedef enum {
  IDENTITY_GRAPH,
  IDENTITY_OPS, /* 0 for a pipe */
  IDENTITY_ALGORITHM,
  IDENTITY_EPSILON,
  IDENTITY_TREES,
  IDENTITY_SEED,
  IDENTITY_PHASE,
  IDENTITY_LENIENT,
  IDENTITY_FORMAT,
  IDENTITY_COLUMNS,
  IDENTITY_NAMES,
  IDENTITY_WEIGHTED,
  IDENTITY_WEIGHT,
  IDENTITY_DECIMALS, /* one more; 0 if they are chosen */
  IDENTITY_DIRECTED,
  IDENTITY_COMMAND, /* a hash of its own options; see identity_of_command() */
  IDENTITY_UNDIRECTED,
  IDENTITY_ZONES, /* of the list; 0 without --zones */
  IDENTITY_IDS,
  IDENTITY_DELIMITER,
  IDENTITY_READING, /* the rules by which the files are read */
  IDENTITIES
} IdentityPart;

typedef enum { COMMAND_RUN, COMMAND_CURVE, COMMAND_MATRIX, COMMAND_IMPACT } CheckpointCommand;

/* It is 0 for "run", which has no options of its own, and odd for "curve". Those of later commands
 * have the command's number above an even bit. */
static inline uint64_t identity_of_command(CheckpointCommand command, uint64_t hash) {
  return command == COMMAND_CURVE ? hash | 1 : hash << 8 | (uint64_t)command << 1;
}

static inline CheckpointCommand command_of_identity(uint64_t identity) {
  return identity % 2 ? COMMAND_CURVE : (CheckpointCommand)(identity % 256 / 2);
}

/* A run keeps the rules that it began with. */
enum { READING_OF_0_2, READING_OF_0_3 };

typedef struct {
  uint64_t version; /* of the format that it was read from */
  uint64_t identity[IDENTITIES];
  uint64_t operations, operations_hash;
  uint64_t output_bytes, output_hash;
  bool is_finished;
  dyndist_state oracle;
} Checkpoint;

/* False if there is no such file. Fails if it is damaged or no checkpoint. */
bool checkpoint_read(const char *path, Checkpoint *checkpoint);

/* Fails, naming what differs, unless `saved` is of the same run. */
void checkpoint_require_same_run(const char *path, const Checkpoint *saved, const Checkpoint *run);

/* Replaces the file atomically and durably. */
void checkpoint_write(const char *path, const Checkpoint *checkpoint);

/* Removes an old checkpoint, but fails on any other file. */
void checkpoint_remove(const char *path);

/* Where checkpoint_write() puts the new file before renaming it. */
char *checkpoint_temporary_path(const char *path);

/* Adds up to `limit` bytes of a regular file to `hash`, and returns how many there were. */
uint64_t hash_file(const char *path, uint64_t limit, XXH3_state_t *hash);

#endif
