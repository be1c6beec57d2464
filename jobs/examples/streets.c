/* Metres on one-way streets, while one of them slows down. */
#include <dyndist.h>

#include <inttypes.h>
#include <stdio.h>

int main(void) {
  const dyndist_edge streets[] = {{0, 1}, {1, 2}, {0, 2}, {2, 0}};
  const dyndist_weight metres[] = {300, 400, 900, 50};
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.directed = true;

  dyndist_oracle *oracle = NULL;
  dyndist_error error;
  int64_t before = 0, after = 0;
  const dyndist_node *path = NULL;
  const bool failed = dyndist_create_weighted(3, streets, metres, 4, &options, &oracle, &error) ||
                      dyndist_distance(oracle, 0, 2, &before, &error) ||
                      dyndist_reweigh(oracle, 1, 2, 1000, &error) ||
                      dyndist_path(oracle, 0, 2, &after, &path, &error);
  if (failed) {
    fprintf(stderr, "%s\n", error.message);
  } else {
    printf("%" PRId64 " m, then %" PRId64 " m by", before, after);
    for (; path && *path != DYNDIST_NO_NODE; path++) printf(" %" PRIu64, *path);
    printf("\n");
  }
  dyndist_destroy(oracle);
  return failed;
}
