#include "engine/io/graph_size.h"

#include "engine/base/machine.h"
#include "engine/graph/graph.h"

#include <inttypes.h>

void graph_require_size(const char *where, uint64_t nodes, uint64_t edges) {
  /* What loading holds at its peak for a node with no edges; small graphs skip the look-up. */
  enum { BYTES_PER_NODE = 80, SURELY_FITS = 1 << 20 };
  if (nodes > MAX_NODES)
    fail(STATUS_INVALID, "%s: %" PRIu64 " nodes is past the limit of %" PRIu64, where, nodes,
         MAX_NODES);
  if (edges > MAX_EDGES)
    fail(STATUS_INVALID, "%s: %" PRIu64 " edges is past the limit of %" PRIu64, where, edges,
         MAX_EDGES);
  if (nodes > SURELY_FITS && nodes * BYTES_PER_NODE > machine_memory())
    fail(STATUS_RESOURCES, "%s: %" PRIu64 " nodes need %s of memory, but this process may use %s",
         where, nodes, size_text((double)nodes * BYTES_PER_NODE).text,
         size_text((double)machine_memory()).text);
}
