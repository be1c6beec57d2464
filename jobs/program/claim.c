#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for F_OFD_SETLK */
#endif

#include "jobs/program/claim.h"

#include "engine/base/vector.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* A checkpoint is replaced by renaming, so its lock needs a file that stays. */
#define CHECKPOINT_SUFFIX ".in-use"

enum { TRIES = 8 };

typedef struct {
  const char *path;
  int descriptor;
  bool is_placeholder;
} Claim;

struct Claims {
  VECTOR(Claim *) outputs;
};

static bool is_same_file(const struct stat *a, const struct stat *b) {
  return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Many jobs may share the log that /dev/stderr names. */
static bool is_standard_stream(int descriptor) {
  struct stat file, stream;
  if (fstat(descriptor, &file) != 0) return false;
  for (int standard = STDOUT_FILENO; standard <= STDERR_FILENO; standard++)
    if (standard != descriptor && fstat(standard, &stream) == 0 && is_same_file(&file, &stream))
      return true;
  return false;
}

/* The lock belongs to this opening of the file, so closing another does not drop it. It covers one
 * byte far past the end, since SMB enforces locks against reads and writes. */
void claim_descriptor(int descriptor, const char *path) {
  struct flock lock = {
      .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = INT64_C(1) << 62, .l_len = 1};
  if (!is_standard_stream(descriptor) && fcntl(descriptor, F_OFD_SETLK, &lock) != 0 &&
      (errno == EAGAIN || errno == EACCES))
    fail(STATUS_INVALID,
         "%s: another dyndist is writing it; wait for that one to end, or name another file", path);
}

static bool is_still_at_path(const Claim *claim, struct stat *held) {
  struct stat named;
  return fstat(claim->descriptor, held) == 0 && stat(claim->path, &named) == 0 &&
         is_same_file(held, &named);
}

/* The file goes while it is still locked, so it is never another process's by then. */
static void give_up(void *context) {
  const Claim *claim = context;
  if (claim->descriptor < 0) return;
  struct stat held;
  if (claim->is_placeholder && is_still_at_path(claim, &held) && !held.st_size) unlink(claim->path);
  close(claim->descriptor);
}

/* What cannot be opened is not claimed; the error comes with its cause when it is written. */
static Claim *claim_file(const char *path, const char *name) {
  Claim *claim = allocate_resource(sizeof *claim, give_up);
  *claim = (Claim){path, -1, false};
  for (int i = 0; i < TRIES && path && strcmp(path, "-") != 0; i++) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) break;
    const bool is_new = lstat(path, &status) != 0;
    claim->descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (claim->descriptor < 0) break;
    claim_descriptor(claim->descriptor, name);
    /* Its last holder may have removed it between the opening and the lock. */
    if (is_still_at_path(claim, &status)) {
      claim->is_placeholder = is_new;
      break;
    }
    close(claim->descriptor);
    claim->descriptor = -1;
  }
  return claim;
}

void claims_add(Claims *claims, const char *output) {
  Claim *claim = claim_file(output, output);
  PUSH(claims->outputs, claim);
}

Claims *claim_run_files(const char *checkpoint, const char *output, const char *stats) {
  if (checkpoint) {
    const size_t size = strlen(checkpoint) + sizeof CHECKPOINT_SUFFIX;
    char *path = allocate(size, 1);
    snprintf(path, size, "%s" CHECKPOINT_SUFFIX, checkpoint);
    claim_file(path, checkpoint)->is_placeholder = true;
  }
  Claims *claims = NEW(Claims, 1);
  claims_add(claims, output);
  claims_add(claims, stats);
  return claims;
}

void claims_keep_files(Claims *claims) {
  for (size_t i = 0; i < claims->outputs.count; i++) claims->outputs.at[i]->is_placeholder = false;
}
