#include "comm/matrix/rows.h"

#include "engine/base/radix.h"
#include "engine/core/piece.h"

/* A worker's part of a round stays in cache. It is cut short if its rows grow far beyond that. */
enum { PART_ENTRIES = 1 << 15, MOST_PART_ENTRIES = 16 * PART_ENTRIES };

/* With fewer than this part of the targets, sorting them beats a pass over all. */
enum { SPARSE_PART = 32 };

void matrix_begin(Matrix *m) {
  const Nodes *targets = &m->lists.nodes[INWARD];
  for (uint32_t position = 0; position < targets->count; position++)
    if (core_piece_of(m->lists.core, targets->at[position]) != NO_PIECE)
      PUSH(m->removed_targets, pair_key(targets->at[position], position));
  radix_sort(&m->removed_targets);
  m->scratches = NEW(RowScratch, matrix_executor(m)->shard.config.threads);
}

void matrix_end(Matrix *m) {
  for (uint32_t thread = 0; thread < matrix_executor(m)->shard.config.threads; thread++) {
    row_release(&m->scratches[thread].row);
    RELEASE(m->scratches[thread].entries);
    RELEASE(m->scratches[thread].sums);
  }
  release(m->scratches);
  RELEASE(m->removed_targets);
  for (Direction side = 0; side < DIRECTIONS; side++) RELEASE(m->lists.nodes[side]);
}

static void add_inner_ways(const Matrix *m, Node source, MatrixRow *row) {
  const Core *core = m->lists.core;
  if (core_piece_of(core, source) == NO_PIECE) return;
  const Piece *piece = &core->pieces.at[core_piece_of(core, source)];
  const Words *keys = &m->removed_targets;
  const Span found = {
      words_below(keys->at, keys->count, pair_key(piece->first_node, 0)),
      words_below(keys->at, keys->count, pair_key(piece->first_node + piece->node_count, 0))};
  Weight distances[PIECE_VERTICES];
  if (span_length(found)) piece_distances(core, piece, source, distances);
  for (size_t i = found.first; i < found.end; i++)
    row_lower(row, (uint32_t)keys->at[i],
              distances[piece_vertex(piece, (Node)(keys->at[i] >> 32))]);
}

static int by_distance(const void *a, const void *b) {
  const dyndist_entry *left = a, *right = b;
  return left->distance != right->distance ? ORDER(left->distance, right->distance)
                                           : ORDER(left->to, right->to);
}

/* Moves the row to the entries. NO_WEIGHT becomes DYNDIST_NO_PATH. */
static void list_entries(const MatrixLists *lists, RowScratch *s) {
  const size_t all = lists->nodes[INWARD].count;
  const Weight within = lists->nearest ? MIN(lists->within, NO_WEIGHT - 1) : lists->within;
  const bool takes_all =
      s->row.is_dense || within == NO_WEIGHT || s->row.found.count > all / SPARSE_PART;
  if (!takes_all && !lists->nearest) SORT(s->row.found, compare_indices);
  const size_t count = takes_all ? all : s->row.found.count;
  const uint32_t *found = s->row.found.at;
  Weight *distances = s->row.distances.at;
  dyndist_entry *next = RESERVE(s->entries, count + 1);
  for (size_t i = 0; i < count; i++) {
    const size_t to = takes_all ? i : found[i];
    *next = (dyndist_entry){to, (int64_t)distances[to]};
    next += distances[to] <= within;
    distances[to] = NO_WEIGHT;
  }
  s->entries.count = (size_t)(next - s->entries.at);
  s->row.found.count = 0;
  s->row.is_dense = false;
  if (!lists->nearest) return;
  if (s->entries.count > 1) SORT(s->entries, by_distance);
  s->entries.count = MIN(s->entries.count, lists->nearest);
}

typedef struct {
  Matrix *matrix;
  RowMaker make;
  void *context;
  Span sources; /* of the round */
  Bytes *parts; /* this rank's: each has how many rows it holds, and those */
} Rounds;

static Span rows_of_part(const Rounds *r, size_t part) {
  return span_part(r->sources, part, executor_workers(matrix_executor(r->matrix)));
}

static void make_part(void *context, size_t index, uint32_t thread) {
  const Rounds *r = context;
  const Matrix *m = r->matrix;
  const Executor *executor = matrix_executor(m);
  const Span rows = rows_of_part(r, (size_t)executor->link.rank * executor->layout.threads + index);
  RowScratch *s = &m->scratches[thread];
  Bytes part = r->parts[index];
  part.count = 0;
  message_add(&part, 1, sizeof(size_t));
  EXTEND(s->row.distances, m->lists.nodes[INWARD].count, 0xff);
  size_t source = rows.first;
  for (; source < rows.end && part.count < MOST_PART_ENTRIES * sizeof(dyndist_entry); source++) {
    r->make(r->context, source, thread);
    add_inner_ways(m, m->lists.nodes[OUTWARD].at[source], &s->row);
    list_entries(&m->lists, s);
    PUT_VECTOR(&part, s->entries);
  }
  Reader header = reader_of(PAYLOAD_OF(part));
  TAKE_ONE(&header, size_t) = source - rows.first;
  r->parts[index] = part;
}

typedef struct {
  size_t rows, entries;
  size_t cancels;
} Delivered;

/* As far as the first part that was cut short. */
static Delivered hand_over(const Rounds *r, const Inbox *inbox) {
  const Matrix *m = r->matrix;
  Reader reader = reader_of((Payload){inbox->at, inbox_bytes(inbox)});
  Delivered done = {0};
  for (size_t part = 0;
       reader_has_more(reader) && rows_of_part(r, part).first == r->sources.first + done.rows;
       part++)
    for (size_t left = TAKE_ONE(&reader, size_t), count; left; left--, done.entries += count) {
      const dyndist_entry *entries = TAKE(&reader, dyndist_entry, &count);
      if (!m->receiver(m->context, r->sources.first + done.rows++, entries, count))
        fail(STATUS_RESOURCES, "the receiver could not take the distances");
    }
  return done;
}

static Delivered run_round(Rounds *r, Inbox *inbox) {
  Executor *executor = matrix_executor(r->matrix);
  Timeline *timeline = executor->shard.timelines;
  timeline_parallel_for(timeline, timeline_now(timeline), shard_search_threads(&executor->shard),
                        executor->layout.threads, make_part, r);
  for (uint32_t i = 1; i < executor->layout.threads; i++)
    APPEND(*r->parts, r->parts[i].at, r->parts[i].count);
  link_gather(&executor->link, PAYLOAD_OF(*r->parts), inbox);
  const Activity before = executor_switch(executor, ACTIVITY_CALLER);
  Delivered done = link_is_coordinator(&executor->link) ? hand_over(r, inbox) : (Delivered){0};
  executor_switch(executor, before);
  done.cancels = *r->matrix->is_cancelled;
  link_broadcast(&executor->link, &done, sizeof done);
  *r->matrix->is_cancelled = done.cancels;
  return done;
}

void matrix_deliver_rows(Matrix *m, Span sources, RowMaker make, void *context) {
  enum { GROWTH = 4 };
  const Executor *executor = matrix_executor(m);
  const size_t workers = executor_workers(executor);
  Rounds r = {m, make, context, .parts = NEW(Bytes, executor->layout.threads)};
  Inbox inbox = {0};
  for (size_t rows_each = 1; sources.first < sources.end && !*m->is_cancelled;) {
    r.sources = (Span){sources.first, MIN(sources.first + rows_each * workers, sources.end)};
    const Delivered done = run_round(&r, &inbox);
    sources.first += done.rows;
    rows_each = MIN(GROWTH * rows_each, PART_ENTRIES / (done.entries / MAX(done.rows, 1) + 1) + 1);
  }
  for (uint32_t i = 0; i < executor->layout.threads; i++) RELEASE(r.parts[i]);
  release(r.parts);
  inbox_release(&inbox);
}
