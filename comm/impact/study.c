#include "comm/impact/study.h"

#include "comm/transport/message.h"
#include "engine/base/random.h"

#include <math.h>

/* Neighbouring roots cost alike, so a shuffle evens out the rounds and the ranks. A saved state
 * counts the roots in this order. */
static Indices shuffled(size_t count) {
  Random random = {0};
  Indices order = {0};
  for (uint32_t i = 0; i < count; i++) {
    const uint64_t other = random_below(&random, (uint64_t)i + 1);
    PUSH(order, i);
    SWAP(uint32_t, order.at[i], order.at[other]);
  }
  return order;
}

void study_plan(Study *s, Trips trips) {
  ImpactModel *model = &s->model;
  s->demand = trips.demand;
  closures_fill_model(&s->closures, s->demand.is_reversed, model);
  for (size_t i = 0; i < trips.facilities.count; i++)
    PUSH(model->arcs, (Arc){model->node_count, trips.facilities.at[i], 0});
  model->node_count++;
  s->places = amount_places(demand_total(&s->demand), s->closures.longest);
  s->order = shuffled(s->demand.roots.count);
  s->totals.within_zones = amount_of(s->demand.within_zones, s->places);
  s->harms = NEW(Harm, model_closure_count(model));
}

void study_share(Study *s) {
  Link *link = &s->executor->link;
  ImpactModel *model = &s->model;
  model->node_count = (Node)link_broadcast_word(link, model->node_count);
  s->places = (uint32_t)link_broadcast_word(link, s->places);
  BROADCAST_VECTOR(link, model->arcs);
  BROADCAST_VECTOR(link, model->changes);
  BROADCAST_VECTOR(link, model->closure_starts);
  s->demand.shares_targets = link_broadcast_word(link, s->demand.shares_targets);
  if (s->demand.shares_targets) {
    BROADCAST_VECTOR(link, s->demand.targets);
    BROADCAST_VECTOR(link, s->demand.trips);
  }
  model_complete(model);
  const uint64_t fitting = s->executor->memory / assessor_bytes(model);
  s->layout = s->executor->layout;
  s->layout.threads = (uint32_t)MAX(1, MIN(s->layout.threads, fitting));
  s->assessors = NEW(Assessor, s->layout.threads);
}

/* ---- A round ---- */

/* In a message, its root's targets follow it, unless all ranks have those. */
typedef struct {
  Root root;
  Span closures;
  bool adds_totals;
} RootTask;

typedef struct {
  RootTask task;
  Targets targets;
} Received;

/* Each worker gets the same number, which grows with the trust in the pace. A round is never
 * followed by a much shorter one. */
static size_t round_size(const Study *s, double seconds) {
  enum { GROWTH = 16 };
  const size_t workers = layout_workers(s->layout), left = s->order.count - s->roots_done;
  const double fitting = s->pace > 0 ? MIN(seconds / s->pace, (double)(GROWTH * s->last_round)) : 0;
  const size_t size = MAX((size_t)fitting / workers, 1) * workers;
  return left < size + size / 2 ? left : size;
}

static Root next_root(const Study *s, size_t index) {
  return s->demand.roots.at[s->order.at[s->roots_done + index]];
}

/* Where roots are fewer than workers, the schedule slices a root's closures. */
static void write_tasks(const Study *s, size_t count, Bytes *messages) {
  /* About what one costs if all nodes are targets. The paths to fewer hold the root of their share.
   */
  enum { ARCS_PER_CHANGE = 12 };
  const size_t closure_count = model_closure_count(&s->model);
  const float tree = (float)s->model.arcs.count + 1;
  Job *jobs = NEW(Job, count);
  for (size_t i = 0; i < count; i++) {
    const double share = (double)span_length(next_root(s, i).targets) / s->model.node_count;
    const float closures =
        (float)(ARCS_PER_CHANGE * sqrt(MIN(share, 1)) * (double)s->model.changes.count);
    jobs[i] = (Job){closures, tree, closures, NO_RANK};
  }
  Schedule schedule = {0};
  partition_schedule(jobs, count, s->layout, &schedule);
  for (const Assignment *a = schedule.at; a < schedule.at + schedule.count; a++) {
    const RootTask task = {next_root(s, a->job),
                           {(size_t)((double)a->from * (double)closure_count),
                            (size_t)((double)a->to * (double)closure_count)},
                           a->from <= 0};
    const Targets own =
        s->demand.shares_targets ? (Targets){0} : demand_targets(&s->demand, task.root);
    PUT_ONE(&messages[a->owner], task);
    message_put(&messages[a->owner], own.nodes, own.count, sizeof *own.nodes);
    message_put(&messages[a->owner], own.trips, own.count, sizeof *own.trips);
  }
  RELEASE(schedule);
  release(jobs);
}

typedef struct {
  Study *study;
  VECTOR(Received) tasks;
} Work;

static void run_task(void *context, size_t index, uint32_t thread) {
  const Work *work = context;
  const Study *s = work->study;
  const Received *r = &work->tasks.at[index];
  Assessor *assessor = &s->assessors[thread];
  if (!assessor->harms) assessor_init(assessor, &s->model, s->places);
  assessor_run(assessor, r->task.root, r->targets, r->task.closures, r->task.adds_totals);
}

static void run_tasks(Study *s, Reader reader) {
  Work work = {.study = s};
  while (reader_has_more(reader)) {
    Received r = {.task = TAKE_ONE(&reader, RootTask)};
    r.targets.nodes = TAKE(&reader, Node, &r.targets.count);
    r.targets.trips = TAKE(&reader, double, NULL);
    if (s->demand.shares_targets) r.targets = demand_targets(&s->demand, r.task.root);
    PUSH(work.tasks, r);
  }
  const Activity before = executor_switch(s->executor, ACTIVITY_TREES);
  parallel_for(s->layout.threads, work.tasks.count, run_task, &work);
  executor_switch(s->executor, before);
  for (Assessor *a = s->assessors; a < s->assessors + s->layout.threads; a++) {
    s->executor->shard.workers->bundle.arcs_scanned += a->tree.arcs_scanned;
    a->tree.arcs_scanned = 0;
  }
  RELEASE(work.tasks);
}

void study_run_round(Study *s, double seconds) {
  Link *link = &s->executor->link;
  const double start = machine_seconds();
  const size_t count = link_is_coordinator(link) ? round_size(s, seconds) : 0;
  Bytes *messages = NEW(Bytes, link->ranks);
  Payload *payloads = NEW(Payload, link->ranks);
  if (count) write_tasks(s, count, messages);
  for (Rank rank = 0; rank < link->ranks; rank++) payloads[rank] = PAYLOAD_OF(messages[rank]);
  Inbox inbox = {0};
  link_all_to_all(link, payloads, &inbox);
  run_tasks(s, reader_of(inbox_from(&inbox, 0)));
  link_sum(link, 0); /* so that the round has ended on all ranks, or failed */
  s->roots_done += count;
  s->last_round = count;
  s->pace = (machine_seconds() - start) / (double)MAX(count, 1);
  inbox_release(&inbox);
  for (Rank rank = 0; rank < link->ranks; rank++) RELEASE(messages[rank]);
  release(messages);
  release(payloads);
}

/* ---- The sums ---- */

/* A message is aligned for words only. */
static void add_payload(Amount *sums, Payload payload) {
  for (size_t i = 0; i < payload.bytes / sizeof(Amount); i++) {
    Amount added;
    memcpy(&added, (const char *)payload.at + i * sizeof added, sizeof added);
    sums[i] += added;
  }
}

/* Each rank adds up one part of all ranks' amounts, so that none receives more than it sends. */
static void reduce(Link *link, const Amount *own, size_t count, Amount *sums) {
  Payload *payloads = NEW(Payload, link->ranks);
  for (Rank rank = 0; rank < link->ranks; rank++) {
    const Span part = span_part((Span){0, count}, rank, link->ranks);
    payloads[rank] = (Payload){own + part.first, span_length(part) * sizeof *own};
  }
  Inbox parts = {0}, whole = {0};
  link_all_to_all(link, payloads, &parts);
  const size_t bytes = payloads[link->rank].bytes;
  Amount *part = allocate(bytes, 1);
  for (Rank rank = 0; rank < link->ranks; rank++) add_payload(part, inbox_from(&parts, rank));
  link_gather(link, (Payload){part, bytes}, &whole);
  if (link_is_coordinator(link)) add_payload(sums, (Payload){whole.at, inbox_bytes(&whole)});
  inbox_release(&parts);
  inbox_release(&whole);
  release(part);
  release(payloads);
}

static void move_amounts(Amount *sums, Amount *moved, size_t count) {
  for (size_t i = 0; i < count; i++) sums[i] += moved[i];
  memset(moved, 0, count * sizeof *moved);
}

void study_gather(Study *s) {
  const size_t count = model_closure_count(&s->model) * (sizeof(Harm) / sizeof(Amount)),
               total_count = sizeof(TripTotals) / sizeof(Amount);
  Amount *own = NEW(Amount, count + total_count);
  for (Assessor *a = s->assessors; a < s->assessors + s->layout.threads; a++) {
    if (!a->harms) continue;
    move_amounts(own, (Amount *)a->harms, count);
    move_amounts(own + count, (Amount *)&a->totals, total_count);
  }
  reduce(&s->executor->link, own, count, (Amount *)s->harms);
  reduce(&s->executor->link, own + count, total_count, (Amount *)&s->totals);
  release(own);
}
