/* Where the nodes are, for a map. */
#ifndef DYNDIST_COORDINATES_H
#define DYNDIST_COORDINATES_H

#include "comm/include/dyndist.h"
#include "engine/io/graph_file.h"

typedef struct {
  Positions positions;
  Table by_name;
  bool are_degrees; /* of longitude and latitude, as far as their values tell */
} Coordinates;

/* From a TNTP node file, a DIMACS .co file, a table of node, x and y, or, with `is_graph`, from the
 * attributes in the oracle's own file. Nodes that the oracle lacks are left out. Fails if that
 * leaves none. */
Coordinates coordinates_read(const char *path, bool is_graph, dyndist_oracle *oracle,
                             const dyndist_options *options);

/* Null if it has none. */
static inline const Position *coordinates_of(const Coordinates *coordinates, dyndist_node node) {
  const uint32_t index = table_get(&coordinates->by_name, node);
  return index == TABLE_ABSENT ? NULL : &coordinates->positions.at[index];
}

#endif
