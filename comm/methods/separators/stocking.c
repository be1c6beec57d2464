#include "comm/methods/separators/stocking.h"

#include "engine/base/mapping.h"

enum {
  STEP_BYTES = 1 << 20,
  DEALT_WINDOWS = 4, /* that are soon in use together */
  DISTRICT_LISTS = 3,
  STOCKED_DISTRICTS = 16 /* the others hold next to nothing */
};

typedef struct {
  char *at;
  Span bytes; /* that it will use, and does not yet */
} Spare;

#define SPARE(vector, wanted)                                                                      \
  ((Spare){                                                                                        \
      (char *)(vector).at,                                                                         \
      {(vector).count * sizeof *(vector).at, MIN(wanted, (vector).room) * sizeof *(vector).at}})

/* List 0 has the packed queries, and then each district has some. */
static Spare spare_in(const Stage *stage, Window *window, uint32_t list, size_t size) {
  const bool is_dealt = stage->exchange.deals_lots;
  const size_t queries = is_dealt ? MIN(size, DEALT_WINDOW) : size;
  if (!list) {
    RESERVE(window->packed, size);
    return SPARE(window->packed, queries);
  }
  const uint32_t number = TOP_DISTRICT + (list - 1) / DISTRICT_LISTS;
  const size_t probes = is_dealt ? district_share(number, queries) : queries;
  District *district = &sitting_of(window)->docket.districts[number];
  district_reserve(district, number, size);
  if (list % DISTRICT_LISTS == 1) return SPARE(district->probes, probes);
  if (list % DISTRICT_LISTS == 2) return SPARE(district->tickets, probes);
  Bytes *sums = is_dealt ? &sitting_of(window)->dealt.sums[number] : &stage->exchange.server->least;
  const size_t bytes = probes * cells_sum_bytes(stage->exchange.shard);
  RESERVE(*sums, district->probes.room * cells_sum_bytes(stage->exchange.shard));
  return SPARE(*sums, bytes);
}

/* Not once a round is out, since its lists must not move. */
bool stocking_go_on(Stocking *stocking, Stage *stage, size_t size) {
  const bool is_dealt = stage->exchange.deals_lots;
  if (stage_windows_out(stage) || stocking->window == (is_dealt ? DEALT_WINDOWS : 1)) return false;
  Window *window = stocking->window ? &stage->earlier[stocking->window - 1] : &stage->window;
  const Spare spare = spare_in(stage, window, stocking->list, size);
  const size_t first = MAX(stocking->bytes, spare.bytes.first);
  stocking->bytes = first + STEP_BYTES;
  if (first < spare.bytes.end)
    touch_pages(spare.at + first, MIN(STEP_BYTES, spare.bytes.end - first));
  if (stocking->bytes < spare.bytes.end) return true;
  stocking->bytes = 0;
  if (stocking->list++ == DISTRICT_LISTS * (is_dealt ? STOCKED_DISTRICTS - 1 : 1))
    *stocking = (Stocking){.window = stocking->window + 1};
  return true;
}
