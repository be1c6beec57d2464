#include "tests/support/testing.h"

#include <ftw.h>
#include <unistd.h>
#ifdef WITH_MPI
#include <mpi.h>
#endif

static void call(void *body) { (*(TestBody *)body)(); }

void run_in_heap(void **state) {
  Heap *heap = heap_create();
  Failure failure;
  const bool passed = attempt(heap, call, *state, &failure);
  heap_destroy(heap);
  if (!passed) FAIL("%s", failure.message);
}

#ifdef WITH_MPI
int run_on_ranks(const struct CMUnitTest *tests, size_t count) {
  int provided;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  setenv("CMOCKA_TEST_ABORT", "1", 1); /* or the other ranks would wait */
  const int failed = _cmocka_run_group_tests("ranks", tests, count, NULL, NULL);
  MPI_Finalize();
  return failed;
}
#endif

uint32_t draw(uint64_t *seed, uint64_t bound) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (uint32_t)(((*seed >> 32) * bound) >> 32);
}

void assert_contains(const char *text, const char *part) {
  if (!strstr(text, part)) FAIL("\"%s\" is not in \"%s\"", part, text);
}

static char folder[4096];
static pid_t owner;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
  (void)status, (void)kind, (void)walk;
  return remove(path);
}

static void remove_folder(void) {
  if (getpid() == owner) nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void enter_scratch_folder(void) {
  if (*folder) return;
  const char *base = getenv("TMPDIR");
  snprintf(folder, sizeof folder, "%s/dyndist-test-XXXXXX", base ? base : "/tmp");
  if (!mkdtemp(folder) || chdir(folder) != 0) FAIL("cannot make %s", folder);
  owner = getpid();
  atexit(remove_folder);
}

void write_bytes(const char *path, const void *bytes, size_t size) {
  enter_scratch_folder();
  remove(path);
  FILE *file = fopen(path, "wb");
  if (!file) FAIL("cannot write %s", path);
  if (size) assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}

void write_text(const char *path, const char *text) { write_bytes(path, text, strlen(text)); }

Bytes read_bytes(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) FAIL("cannot read %s", path);
  Bytes bytes = {0};
  char buffer[4096];
  for (size_t count; (count = fread(buffer, 1, sizeof buffer, file));) APPEND(bytes, buffer, count);
  fclose(file);
  PUSH(bytes, '\0');
  bytes.count--;
  return bytes;
}
