/* usage: dyndist-calls GRAPH hops|weights batch|single|paths|matrix|nearest COUNT
 *
 * Opens a graph whose nodes are numbered from 1, and asks through the library, on one thread: COUNT
 * distances in one batch or a call each, as many paths a call each, or a table from COUNT nodes to
 * as many. The nodes are random. Prints the sum of the answers. */
#include "comm/include/dyndist.h"
#include "engine/base/random.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool add_row(void *sum, size_t from, const dyndist_entry *entries, size_t count) {
  (void)from;
  for (size_t i = 0; i < count; i++) *(int64_t *)sum += entries[i].distance;
  return true;
}

static dyndist_status ask_in_a_batch(dyndist_oracle *oracle, const dyndist_node *ends, size_t count,
                                     int64_t *sum, dyndist_error *error) {
  dyndist_op *ops = calloc(count, sizeof *ops);
  for (size_t i = 0; ops && i < count; i++)
    ops[i] = (dyndist_op){DYNDIST_DISTANCE, ends[i], ends[count + i]};
  dyndist_results results;
  const dyndist_status status = dyndist_apply(oracle, ops, count, &results, error);
  for (size_t i = 0; !status && i < count; i++) *sum += results.answers[i];
  free(ops);
  return status;
}

/* The sources are followed by the targets. */
static dyndist_status ask(dyndist_oracle *oracle, const char *way, const dyndist_node *ends,
                          size_t count, int64_t *sum, dyndist_error *error) {
  if (strcmp(way, "batch") == 0) return ask_in_a_batch(oracle, ends, count, sum, error);
  if (strcmp(way, "matrix") == 0)
    return dyndist_matrix(oracle, ends, count, ends + count, count, DYNDIST_ANY_DISTANCE, add_row,
                          sum, error);
  if (strcmp(way, "nearest") == 0)
    return dyndist_nearest(oracle, ends, count, ends + count, count, 1, DYNDIST_ANY_DISTANCE,
                           add_row, sum, error);
  const bool wants_paths = strcmp(way, "paths") == 0;
  dyndist_status status = DYNDIST_OK;
  for (size_t i = 0; !status && i < count; i++) {
    int64_t distance = 0;
    const dyndist_node *path;
    status = wants_paths ? dyndist_path(oracle, ends[i], ends[count + i], &distance, &path, error)
                         : dyndist_distance(oracle, ends[i], ends[count + i], &distance, error);
    *sum += distance;
  }
  return status;
}

int main(int argc, char **argv) {
  const size_t count = argc == 5 ? strtoull(argv[4], NULL, 10) : 0;
  dyndist_node *ends = count ? calloc(count, 2 * sizeof *ends) : NULL;
  if (!ends) {
    fputs("usage: dyndist-calls GRAPH hops|weights batch|single|paths|matrix|nearest COUNT\n",
          stderr);
    return DYNDIST_INVALID;
  }
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.threads = 1;
  options.weighted = strcmp(argv[2], "weights") == 0;
  dyndist_oracle *oracle;
  dyndist_error error;
  dyndist_status status = dyndist_open(argv[1], &options, &oracle, &error);
  Random random = {.seed = 1};
  for (size_t i = 0; !status && i < 2 * count; i++)
    ends[i] = 1 + random_below(&random, dyndist_node_count(oracle));
  int64_t sum = 0;
  if (!status) status = ask(oracle, argv[3], ends, count, &sum, &error);
  if (status)
    fprintf(stderr, "%s\n", error.message);
  else
    printf("%" PRId64 "\n", sum);
  dyndist_destroy(oracle);
  free(ends);
  return (int)status;
}
