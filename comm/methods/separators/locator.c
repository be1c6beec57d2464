#include "comm/methods/separators/locator.h"

#include "engine/separators/end_place.h"

typedef struct {
  Probe *queries;
  const uint32_t *list;
  const Place *places;
  ExitTable table;
} Placing;

static void place_queries(void *context, Span span) {
  const Placing p = *(const Placing *)context;
  for (size_t i = span.first; i < span.end; i++) {
    Probe *query = &p.queries[p.list[i]];
    query->place = place_common(p.places[query->x], p.places[query->y]);
  }
}

static void place_by_exits(void *context, Span span) {
  enum { AHEAD = 12 };
  const Placing p = *(const Placing *)context;
  for (size_t i = span.first; i < span.end; i++) {
    const Probe *later = &p.queries[p.list[MIN(i + AHEAD, span.end - 1)]];
    exits_prefetch(p.table, later->x, OUTWARD);
    exits_prefetch(p.table, later->y, INWARD);
    Probe *query = &p.queries[p.list[i]];
    query->place = ends_place(p.places, p.table, query->x, query->y);
  }
}

/* A query with an end that is nowhere is never parted, and counts only for a whole top cell. */
static void count_own(Locator *locator, Stage *stage, Indices list) {
  const Shard *shard = &stage->executor.shard;
  const Dissection *dissection = shard->dissection;
  Probe *queries = stage->window.queries.at;
  if (dissection_is_split(dissection, TOP_CELL))
    parallel_spans(shard->config.threads, list.count,
                   core_has_shortcuts(&shard->core) ? place_by_exits : place_queries,
                   &(Placing){queries, list.at, dissection->places.at, shard_exits(shard)});
  uint32_t *unparted = RESERVE(locator->unparted, list.count);
  uint64_t nowhere = 0;
  for (size_t i = 0; i < list.count; i++) {
    const Place place = queries[list.at[i]].place;
    const CellId cell = dissection_cell(dissection, place);
    *unparted = list.at[i];
    unparted += place == NOWHERE || !dissection_is_split(dissection, cell);
    if (place == NOWHERE)
      nowhere++;
    else
      cell_counts_add(&locator->own, cell, 1);
  }
  locator->unparted.count = (size_t)(unparted - locator->unparted.at);
  locator->message.count = 0;
  if (nowhere) PUSH(locator->message, pair_key(UINT32_MAX, (uint32_t)nowhere));
  for (const CellId *cell = locator->own.cells.at;
       cell < locator->own.cells.at + locator->own.cells.count; cell++)
    PUSH(locator->message, pair_key(*cell, locator->own.counts.at[*cell]));
  cell_counts_clear(&locator->own);
}

static void add_count(Locator *locator, const Dissection *dissection, CellId cell, uint32_t count) {
  const bool is_parted = cell != UINT32_MAX && dissection_is_split(dissection, cell);
  *(is_parted ? &locator->parted_count : &locator->unparted_count) += count;
  if (is_parted)
    cell_counts_add(&locator->parted, cell, count);
  else if (cell != UINT32_MAX || !dissection_is_split(dissection, TOP_CELL))
    cell_counts_add(&locator->whole, cell == UINT32_MAX ? TOP_CELL : cell, count);
}

static void locate(Locator *locator, Stage *stage, Indices list) {
  const Dissection *dissection = stage->executor.shard.dissection;
  cell_counts_fit(&locator->own, dissection);
  cell_counts_fit(&locator->parted, dissection);
  cell_counts_fit(&locator->whole, dissection);
  cell_counts_clear(&locator->whole);
  locator->unparted_count = 0;
  count_own(locator, stage, list);
  link_all_gather(&stage->executor.link, PAYLOAD_OF(locator->message), &locator->counts);
  const uint64_t *counts = (const void *)locator->counts.at;
  for (size_t i = 0; i < inbox_bytes(&locator->counts) / sizeof *counts; i++)
    add_count(locator, dissection, (CellId)(counts[i] >> 32), (uint32_t)counts[i]);
}

void locator_begin(Locator *locator, Stage *stage) {
  cell_counts_clear(&locator->parted);
  locator->parted_count = 0;
  locate(locator, stage, stage->window.open);
}

void locator_go_on(Locator *locator, Stage *stage) { locate(locator, stage, locator->unparted); }
