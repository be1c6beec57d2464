/* Distances on a ring, before and after it is cut. Also valid C++. */
#include <dyndist.h>

#include <inttypes.h>
#include <stdio.h>

enum { NODES = 1000 };

int main(void) {
  static dyndist_edge ring[NODES];
  for (dyndist_node node = 0; node < NODES; node++) {
    ring[node].u = node;
    ring[node].v = (node + 1) % NODES;
  }
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.epsilon = 0.25;

  dyndist_oracle *oracle = NULL;
  dyndist_error error;
  int64_t before = 0, after = 0;
  const bool failed = dyndist_create(NODES, ring, NODES, &options, &oracle, &error) ||
                      dyndist_distance(oracle, 0, 10, &before, &error) ||
                      dyndist_delete(oracle, 4, 5, &error) ||
                      dyndist_distance(oracle, 0, 10, &after, &error);
  if (failed)
    fprintf(stderr, "%s\n", error.message);
  else
    printf("%" PRId64 " hops before the cut, %" PRId64 " after\n", before, after);
  dyndist_destroy(oracle);
  return failed;
}
