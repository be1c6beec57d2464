/* Keeps two processes from writing the same files. A claim is an advisory lock, so it ends with its
 * process, however that dies. Where a file system has no locks, every claim succeeds. */
#ifndef DYNDIST_CLAIM_H
#define DYNDIST_CLAIM_H

typedef struct Claims Claims;

/* Fails if another process has claimed the file. Lasts until the descriptor is closed. */
void claim_descriptor(int descriptor, const char *path);

/* Fails, leaving every file as it was, if another process has claimed any of these. Paths may be
 * null or "-". Lasts as long as the heap. A missing output is created, to have something to lock,
 * and is removed again unless claims_keep_files() is called. */
Claims *claim_run_files(const char *checkpoint, const char *output, const char *stats);
void claims_add(Claims *claims, const char *output);
void claims_keep_files(Claims *claims);

#endif
