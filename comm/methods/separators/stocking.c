#include "comm/methods/separators/stocking.h"

#include "engine/base/mapping.h"

enum { STEP_BYTES = 1 << 20, STOCKED_DISTRICTS = 15 /* the others hold next to nothing */ };

typedef struct {
  char *at;   /* null after the last list */
  Span bytes; /* that it will use, and does not yet */
} Spare;

#define SPARE(vector, wanted)                                                                      \
  ((Spare){                                                                                        \
      (char *)(vector).at,                                                                         \
      {(vector).count * sizeof *(vector).at, MIN(wanted, (vector).room) * sizeof *(vector).at}})

/* First come the window's packed queries, and two lists for each district. Then come the sums,
 * unless a depot has those. A dealer's later windows grow longer than its first, but its lists hold
 * only an instalment. */
static Spare spare_in(CellRounds *rounds, uint32_t list, size_t size) {
  Stage *stage = rounds->stage;
  const bool is_dealt = stage->exchange.deals_lots;
  const size_t queries = is_dealt ? MIN(size, (size_t)LATE_WINDOW) : size;
  const uint32_t number = (list + 1) / 2, districts = is_dealt ? STOCKED_DISTRICTS : 1;
  if (!list) {
    RESERVE(stage->window.packed, size);
    return SPARE(stage->window.packed, queries);
  }
  if (number <= districts) {
    const size_t listed = is_dealt ? carrier_load(size) : size;
    const size_t probes = is_dealt ? district_share(number, listed) : listed;
    District *district = &cell_round_docket(rounds)->districts[number];
    district_reserve(district, number, listed);
    return list % 2 ? SPARE(district->probes, probes) : SPARE(district->tickets, probes);
  }
  if (is_dealt || list > 2 * districts + 1) return (Spare){0};
  Bytes *sums = &stage->exchange.server->least;
  const size_t bytes = size * cells_sum_bytes(stage->exchange.shard);
  RESERVE(*sums, bytes);
  return SPARE(*sums, bytes);
}

/* For the carrier's own lists, the names that the scribe is sent, and the splitter's scratch. It
 * comes last, or the window's long reservations would take it all. */
static void set_aside_the_rest(const Stage *stage, size_t size) {
  enum { PROBE_BYTES = 32, NODE_BYTES = 16 };
  const uint64_t bytes =
      PROBE_BYTES * carrier_load(size) + (uint64_t)NODE_BYTES * stage_node_count(stage);
  store_set_aside(heap_store(current_heap()), MIN(bytes, stage->exchange.shard->config.memory / 2));
}

/* Once a round has been dealt, most of it has been used. */
bool stocking_go_on(Stocking *stocking, CellRounds *rounds, size_t size) {
  if (rounds->carrier.rounds || stocking->is_done) return false;
  const Spare spare = spare_in(rounds, stocking->list, size);
  const size_t first = MAX(stocking->bytes, spare.bytes.first);
  if (first < spare.bytes.end)
    touch_pages(spare.at + first, MIN(STEP_BYTES, spare.bytes.end - first));
  stocking->bytes = first + STEP_BYTES;
  if (stocking->bytes >= spare.bytes.end)
    *stocking = (Stocking){.list = stocking->list + 1, .is_done = !spare.at};
  if (stocking->is_done && rounds->stage->exchange.deals_lots)
    set_aside_the_rest(rounds->stage, size);
  return true;
}
