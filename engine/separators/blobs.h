/* A cell coarsened into small connected blobs, and a sparse, even cut among them. */
#ifndef DYNDIST_BLOBS_H
#define DYNDIST_BLOBS_H

#include "engine/graph/place.h"
#include "engine/separators/flow.h"

typedef uint32_t Blob;

/* Far-apart blobs, whose distances stand in for coordinates. */
enum { PIVOTS = 4 };

/* A cell that is not split. Cells share the arrays by node, each using its own members' items. */
typedef struct {
  const Graph *graph;
  const Place *places;
  Place place;         /* that its members have */
  const Node *members; /* rising */
  Node member_count;
  Blob *blob_of;    /* by node; scratch */
  uint8_t *offsets; /* by node, within its blob; scratch */
  Nodes tile_ends;  /* of the order that the nodes were numbered in; may be empty */
} Territory;

typedef struct {
  Blob count;
  Nodes nodes;    /* blob by blob */
  Indices starts; /* of each blob's nodes, and one past the last */
  Network network;
  uint64_t arc_count;    /* of the cell */
  uint64_t least_limit;  /* every limit from this one up gives the same halves */
  VECTOR(uint8_t) sides; /* by blob: 0 or 1 */
  Level *levels[PIVOTS]; /* by blob: from each pivot, if the largest component had to be cut */
} Blobs;

static inline uint32_t blob_size(const Blobs *blobs, Blob blob) {
  return blobs->starts.at[blob + 1] - blobs->starts.at[blob];
}

/* Of at most `size` nodes, up to 256. False if the cell has too many edges between blobs to be cut.
 */
bool blobs_grow(Blobs *blobs, const Territory *territory, uint32_t size);

/* The same with the tiles as blobs, which is far quicker. False, with nothing to release, also if
 * many have come apart. */
bool blobs_from_tiles(Blobs *blobs, const Territory *territory);

/* Sets the sides, and returns the edges between them. Gives up, and returns more than `limit`, if
 * there must be that many. */
uint64_t blobs_halve(Blobs *blobs, uint64_t limit);

void blobs_release(Blobs *blobs);

#endif
