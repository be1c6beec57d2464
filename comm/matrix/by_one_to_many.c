#include "comm/matrix/by_one_to_many.h"

enum {
  HIT_COPIES = 4,        /* that may exist at once */
  CACHED_HITS = 1 << 16, /* a round need not have more for each worker, if that has several
                            one-to-many searches */
  ORIGINS_EACH = 8,
  MOST_SAMPLES = 4,
};

static Exchange *exchange_of(const Matrix *m) { return &m->feed->stage->exchange; }

static size_t hits_in_memory(const Matrix *m) {
  return exchange_of(m)->shard->config.memory / (HIT_COPIES * sizeof(Hit));
}

static void set_goals(const Matrix *m, const Nodes *goals) {
  exchange_begin(exchange_of(m), REQUEST_GOALS);
  PUT_VECTOR(&exchange_of(m)->common, *goals);
  exchange_finish(exchange_of(m));
}

typedef void (*HitTaker)(void *context, size_t origin, const Hit *hits, size_t count);

typedef struct {
  const Matrix *matrix;
  Direction direction;
  const Nodes *origins;
  HitTaker take; /* may be null */
  void *context;
  uint64_t arcs;
} Rounds;

static void ask(const Rounds *r, size_t first, size_t count) {
  Exchange *exchange = exchange_of(r->matrix);
  const OneToManyOrder order = {r->direction, r->matrix->within,
                                hits_in_memory(r->matrix) / exchange->ranks};
  exchange_begin(exchange, REQUEST_ONE_TO_MANY);
  PUT_ONE(&exchange->common, order);
  for (size_t turn = 0; turn < exchange->ranks; turn++) {
    const size_t own = (count + exchange->ranks - 1 - turn) / exchange->ranks;
    OriginTask *tasks =
        message_add(&exchange->personal[partition_deal(turn, exchange->ranks)], own, sizeof *tasks);
    for (size_t i = first + turn; i < first + count; i += exchange->ranks)
      *tasks++ = (OriginTask){r->origins->at[i], (uint32_t)i};
  }
  exchange_finish(exchange);
}

/* Returns how many came before the first that a shard had no room for. */
static size_t collect(Rounds *r, size_t first, size_t count, size_t *hit_count) {
  const Exchange *exchange = exchange_of(r->matrix);
  for (size_t i = 0; i < count; i++) {
    Reader reader = exchange->readers[partition_deal(i, exchange->ranks)];
    const OriginReport report = TAKE(&reader, OriginReport, NULL)[i / exchange->ranks];
    if (!report.is_done) return i;
    if (r->take)
      r->take(r->context, first + i, TAKE(&reader, Hit, NULL) + report.first, report.count);
    r->arcs += report.arcs;
    *hit_count += report.count;
  }
  return count;
}

static void run_rounds(Rounds *r, const Nodes *goals) {
  const size_t workers = exchange_workers(exchange_of(r->matrix)), room = hits_in_memory(r->matrix);
  set_goals(r->matrix, goals);
  size_t size = MIN(workers, room / (goals->count + 1) + 1);
  for (size_t first = 0, done; first < r->origins->count; first += done) {
    size_t hits = 0;
    size = MIN(size, r->origins->count - first);
    ask(r, first, size);
    done = collect(r, first, size, &hits);
    const size_t each = hits / (done + !done) + 1;
    const size_t wanted =
        MAX(CACHED_HITS / each * workers, workers > 1 ? ORIGINS_EACH * workers : 1);
    size = MIN(MIN(wanted, 4 * done), room / each) + 1;
  }
  set_goals(r->matrix, &(Nodes){0});
}

static void take_row(void *matrix, size_t origin, const Hit *hits, size_t count) {
  row_from_hits(matrix, origin, hits, count);
}

static void search_from_sources(Matrix *m) {
  Nodes origins = {0};
  for (size_t i = 0; i < m->from_count; i++) PUSH(origins, ends_top(&m->sources, i));
  run_rounds(&(Rounds){m, OUTWARD, &origins, take_row, m, 0}, &m->targets.tops);
  RELEASE(origins);
}

static void keep_hits(void *kept, size_t origin, const Hit *hits, size_t count) {
  (void)origin;
  APPEND(*(Hits *)kept, hits, count);
}

/* The rows of these sources wait until every target has been searched from. */
static void search_from_targets(Matrix *m, size_t first, size_t count) {
  Ends block = ends_of(m->feed, m->from + first, count, OUTWARD);
  Hits hits = {0};
  run_rounds(&(Rounds){m, INWARD, &m->targets.tops, keep_hits, &hits, 0}, &block.tops);
  size_t *starts = NEW(size_t, block.tops.count + 2);
  Hit *turned = NEW(Hit, hits.count);
  for (size_t i = 0; i < hits.count; i++) starts[hits.at[i].goal + 2]++;
  for (size_t top = 0; top < block.tops.count; top++) starts[top + 2] += starts[top + 1];
  for (size_t i = 0; i < hits.count; i++)
    turned[starts[hits.at[i].goal + 1]++] =
        (Hit){hits.at[i].distance, hits.at[i].origin, hits.at[i].goal};
  RELEASE(hits);
  for (size_t i = 0; i < count; i++) {
    const uint32_t top = block.ends.at[i].top;
    if (top == NO_TOP)
      row_from_hits(m, first + i, turned, 0);
    else
      row_from_hits(m, first + i, turned + starts[top], starts[top + 1] - starts[top]);
  }
  release(turned);
  release(starts);
  ends_release(&block);
}

void matrix_by_one_to_many(Matrix *m) {
  const size_t block = hits_in_memory(m) / (m->targets.tops.count + 1) + 1;
  if (m->targets.tops.count >= MIN(block, m->from_count)) {
    search_from_sources(m);
    return;
  }
  for (size_t first = 0; first < m->from_count; first += block)
    search_from_targets(m, first, MIN(block, m->from_count - first));
}

double matrix_sample_origins(Matrix *m) {
  const bool is_forward = matrix_origin_count(m) == m->from_count;
  const Nodes *all = is_forward ? &m->sources.tops : &m->targets.tops;
  const size_t count = MIN(all->count / 64 + 1, MOST_SAMPLES);
  Nodes origins = {0};
  for (size_t i = 0; all->count && i < count; i++)
    PUSH(origins, all->at[(2 * i + 1) * all->count / (2 * count)]);
  Rounds rounds = {.matrix = m, .direction = is_forward ? OUTWARD : INWARD, .origins = &origins};
  run_rounds(&rounds, is_forward ? &m->targets.tops : &m->sources.tops);
  RELEASE(origins);
  return (double)rounds.arcs / (double)count;
}
