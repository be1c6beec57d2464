#include "comm/matrix/by_one_to_many.h"

enum {
  HIT_COPIES = 4,        /* that may exist at once */
  CACHED_HITS = 1 << 16, /* a round need not have more for each worker, if that has several
                            one-to-many searches */
  ORIGINS_EACH = 8,
  MOST_SAMPLES = 4,
};

static Executor *executor_of(const Matrix *m) { return &m->feed->stage.executor; }

static size_t hits_in_memory(const Matrix *m) {
  return executor_of(m)->memory / (HIT_COPIES * sizeof(Hit));
}

typedef void (*HitTaker)(void *context, size_t origin, const Hit *hits, size_t count);

typedef struct {
  const Matrix *matrix;
  Direction direction;
  const Nodes *origins;
  HitTaker take; /* on the coordinator; may be null */
  void *context;
  uint64_t arcs;
  VECTOR(OriginTask) tasks;
  Bytes reply;
  Inbox replies;
} Rounds;

/* The origins are dealt in turn. */
static void search(Rounds *r, size_t first, size_t count) {
  Executor *executor = executor_of(r->matrix);
  const Rank ranks = executor->link.ranks;
  const OneToManyOrder order = {r->direction, r->matrix->order.within,
                                hits_in_memory(r->matrix) / ranks};
  r->tasks.count = r->reply.count = 0;
  for (size_t i = 0; i < count; i++)
    if (partition_deal(i, ranks) == executor->link.rank)
      PUSH(r->tasks, (OriginTask){r->origins->at[first + i], (uint32_t)(first + i)});
  const Activity before = executor_switch(executor, ACTIVITY_SEARCH);
  const size_t hit_count =
      one_to_many_run(&executor->shard, order, r->tasks.at, r->tasks.count,
                      message_add(&r->reply, r->tasks.count, sizeof(OriginReport)));
  Hit *hits = message_add(&r->reply, hit_count, sizeof *hits);
  Reader reader = reader_of(PAYLOAD_OF(r->reply));
  one_to_many_take_hits(&executor->shard, TAKE(&reader, OriginReport, NULL), r->tasks.count, hits);
  executor_switch(executor, before);
  link_gather(&executor->link, PAYLOAD_OF(r->reply), &r->replies);
}

/* Up to the first origin that a shard had no room for. */
typedef struct {
  size_t origins, hits;
  uint64_t arcs;
} Done;

static Done collect(const Rounds *r, size_t first, size_t count) {
  Link *link = &executor_of(r->matrix)->link;
  Done done = {0};
  for (; link_is_coordinator(link) && done.origins < count; done.origins++) {
    Reader reader = reader_of(inbox_from(&r->replies, partition_deal(done.origins, link->ranks)));
    const OriginReport report = TAKE(&reader, OriginReport, NULL)[done.origins / link->ranks];
    if (!report.is_done) break;
    if (r->take)
      r->take(r->context, first + done.origins, TAKE(&reader, Hit, NULL) + report.first,
              report.count);
    done.arcs += report.arcs;
    done.hits += report.count;
  }
  link_broadcast(link, &done, sizeof done);
  return done;
}

static void run_rounds(Rounds *r, const Nodes *goals) {
  Executor *executor = executor_of(r->matrix);
  const size_t workers = executor_workers(executor), room = hits_in_memory(r->matrix);
  one_to_many_set_goals(&executor->shard, goals->at, goals->count);
  size_t size = MIN(workers, room / (goals->count + 1) + 1);
  for (size_t first = 0; first < r->origins->count;) {
    size = MIN(size, r->origins->count - first);
    search(r, first, size);
    const Done done = collect(r, first, size);
    const size_t each = done.hits / MAX(done.origins, 1) + 1;
    const size_t wanted =
        MAX(CACHED_HITS / each * workers, workers > 1 ? ORIGINS_EACH * workers : 1);
    size = MIN(MIN(wanted, 4 * done.origins), room / each) + 1;
    first += done.origins;
    r->arcs += done.arcs;
  }
  one_to_many_set_goals(&executor->shard, NULL, 0);
  RELEASE(r->tasks);
  RELEASE(r->reply);
  inbox_release(&r->replies);
}

static void take_row(void *matrix, size_t origin, const Hit *hits, size_t count) {
  row_from_hits(matrix, origin, hits, count);
}

static void search_from_sources(Matrix *m) {
  Nodes origins = {0};
  for (size_t i = 0; i < m->order.from_count; i++) PUSH(origins, ends_top(&m->sources, i));
  run_rounds(&(Rounds){m, OUTWARD, &origins, take_row, .context = m}, &m->targets.tops);
  RELEASE(origins);
}

static void keep_hits(void *kept, size_t origin, const Hit *hits, size_t count) {
  (void)origin;
  APPEND(*(Hits *)kept, hits, count);
}

/* The rows of these sources wait until every target has been searched from. */
static void search_from_targets(Matrix *m, size_t first, size_t count) {
  Ends block =
      ends_part(&m->sources, (Span){first, first + count}, stage_node_count(&m->feed->stage));
  Hits hits = {0};
  run_rounds(&(Rounds){m, INWARD, &m->targets.tops, keep_hits, .context = &hits}, &block.tops);
  size_t *starts = NEW(size_t, block.tops.count + 2);
  Hit *turned = NEW(Hit, hits.count);
  for (size_t i = 0; i < hits.count; i++) starts[hits.at[i].goal + 2]++;
  for (size_t top = 0; top < block.tops.count; top++) starts[top + 2] += starts[top + 1];
  for (size_t i = 0; i < hits.count; i++)
    turned[starts[hits.at[i].goal + 1]++] =
        (Hit){hits.at[i].distance, hits.at[i].origin, hits.at[i].goal};
  RELEASE(hits);
  for (size_t i = 0; link_is_coordinator(&executor_of(m)->link) && i < count; i++) {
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
  if (m->targets.tops.count >= MIN(block, m->order.from_count)) {
    search_from_sources(m);
    return;
  }
  for (size_t first = 0; first < m->order.from_count; first += block)
    search_from_targets(m, first, MIN(block, m->order.from_count - first));
}

double matrix_sample_origins(Matrix *m) {
  const bool is_forward = matrix_origin_count(m) == m->order.from_count;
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
