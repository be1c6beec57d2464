#include "jobs/program/start/ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { SUFFIX_SIZE = 64 };

static LedgerVerdict compare_with(const char *path, uint64_t command) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return LEDGER_UNAVAILABLE;
  uint64_t first = 0;
  const bool is_read = read(file, &first, sizeof first) == sizeof first;
  close(file);
  if (!is_read) return LEDGER_UNAVAILABLE;
  return first == command ? LEDGER_SAME : LEDGER_DIFFERENT;
}

/* A rank's own entries count its turns. It then links the new one to the turn's common name, which
 * succeeds for one rank only, and never shows half an entry. */
LedgerVerdict ledger_enter(Rank rank, uint64_t command) {
  const char *folder = getenv("PMIX_SERVER_TMPDIR"), *job = getenv("PMIX_NAMESPACE");
  char stem[PATH_MAX], own[PATH_MAX + SUFFIX_SIZE], common[PATH_MAX + SUFFIX_SIZE];
  if (!folder || !job || snprintf(stem, sizeof stem, "%s/dyndist.%s", folder, job) >= PATH_MAX)
    return LEDGER_UNAVAILABLE;
  int file = -1;
  for (uint64_t turn = 0; file < 0; turn++) {
    snprintf(common, sizeof common, "%s.%" PRIu64, stem, turn);
    snprintf(own, sizeof own, "%s.%" PRIu64 ".rank%u", stem, turn, rank);
    file = open(own, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0 && errno != EEXIST) return LEDGER_UNAVAILABLE;
  }
  const bool is_written = write(file, &command, sizeof command) == sizeof command;
  close(file);
  return is_written && link(own, common) == 0 ? LEDGER_SAME : compare_with(common, command);
}
