#include "comm/methods/separators/separators.h"

#include "comm/methods/separators/cell_round.h"
#include "comm/methods/separators/editor.h"
#include "comm/methods/separators/sampler.h"

/* One query in so many may be tried as a sample, and the plan is revised no more often. */
enum { QUERIES_PER_SAMPLE = 32 };

typedef struct {
  Stage *stage;
  Dissection *dissection;
  SplitPlan plan;
  CachePolicy policy;
  Editor editor;
  Locator locator;
  Sampler sampler;
  CellRounds rounds;
  SplitOrders orders;
  Edges edges;
  Time admitted;           /* the dissection holds for the edges up to this time */
  uint32_t crossings;      /* of the top separator, by the edges since */
  Time sketched;           /* the time of the plan's sketch */
  uint64_t sketched_count; /* of queries then */
  uint64_t sampled_to;     /* the count of queries when the whole cells were last sampled */
  double credit;           /* this rank's, for samples of split cells */
  struct {
    double queries, changes; /* the recent ones, before the window */
    Time time;
  } rate;
} Separators;

static Timeline *timeline_of(const Separators *s) {
  return stage_timeline(s->stage, TIMELINE_GRAPH);
}

static bool is_split(const Separators *s) { return dissection_is_split(s->dissection, TOP_CELL); }

static void *start(Stage *stage, Setting setting) {
  (void)setting;
  Separators *s = NEW(Separators, 1);
  s->stage = stage;
  s->dissection = cells_dissection(&stage->executor.shard);
  split_plan_init(&s->plan, graph_directions(stage_graph(stage)));
  s->policy = (CachePolicy){.dissection = s->dissection, .plan = &s->plan};
  s->editor = (Editor){.executor = &stage->executor, .plan = &s->plan, .policy = &s->policy};
  s->rounds = (CellRounds){.stage = stage, .policy = &s->policy};
  return s;
}

/* Lists the edges that these changes insert; or, if `deleted`, those that they delete. */
static void list_edges(Separators *s, Span changes, bool deleted) {
  s->edges.count = 0;
  for (Time time = changes.first; time < changes.end; time++) {
    const Change *change = timeline_change(timeline_of(s), time);
    if (deleted ? change_deletes(change) : change_inserts(change))
      PUSH(s->edges, (Edge){change->u, change->v});
  }
}

static void advance(void *state) {
  Separators *s = state;
  const Span changes = {s->admitted, timeline_now(timeline_of(s))};
  dissection_grow(s->dissection, stage_node_count(s->stage));
  if (is_split(s)) {
    list_edges(s, changes, false);
    if (s->edges.count) editor_admit(&s->editor, stage_graph(s->stage), &s->edges);
  }
  s->admitted = changes.end;
  s->crossings = 0;
  stage_advance(s->stage);
}

/* The waiting queries are answered before new edges can wear out the top cell. */
static bool after_change(void *state, const Change *change) {
  Separators *s = state;
  const Dissection *dissection = s->dissection;
  if (!change_inserts(change) || !is_split(s) || !s->stage->window.count ||
      MAX(change->u, change->v) >= dissection->places.count ||
      MIN(dissection->places.at[change->u], dissection->places.at[change->v]) == NOWHERE)
    return false;
  s->crossings += dissection_crossed_by(dissection, change->u, change->v) == TOP_PLACE;
  return s->crossings && s->crossings >= split_plan_spare_centers(&s->plan, dissection, TOP_CELL);
}

/* Cells are split in the graph at the window's start or in the present one, whichever has more of
 * its edges. The others are listed. */
static const Graph *fullest_graph(Separators *s) {
  const Span changes = {window_changes(&s->stage->window, TIMELINE_GRAPH).first, s->admitted};
  list_edges(s, changes, true);
  const size_t deleted = s->edges.count;
  list_edges(s, changes, false);
  const bool has_grown = s->edges.count >= deleted;
  if (has_grown) list_edges(s, changes, true);
  return timeline_seek(timeline_of(s), 0, has_grown ? changes.end : changes.first);
}

static void expect(Separators *s, double queries_to_come) {
  const Stage *stage = s->stage;
  const Time now = timeline_now(timeline_of(s));
  /* The changes before the first query say nothing of those between queries. */
  if (stage->window.count && stage->window.count == stage->query_count)
    s->rate.time = window_time(&stage->window, 0, TIMELINE_GRAPH);
  const double rate = (s->rate.changes + (double)(now - s->rate.time)) /
                      (s->rate.queries + (double)stage->window.count + 1);
  s->plan.window++;
  s->plan.future = queries_to_come / (double)MAX(stage->query_count, 1);
  s->plan.changes = rate * queries_to_come;
  if (stage->window.count)
    s->plan.changes += (double)span_length(window_changes(&stage->window, TIMELINE_GRAPH));
  if (!split_plan_has_sketch(&s->plan)) {
    s->plan.sketch.node_count = s->plan.accounts.at[TOP_CELL].nodes = stage_node_count(stage);
    s->plan.sketch.edge_count = (double)timeline_edge_count(timeline_of(s));
  }
}

static void sketch(Separators *s, const Graph *graph, Node source) {
  split_plan_sketch(&s->plan, graph, &s->stage->executor.shard.workers->bfs, source);
  s->sketched = s->admitted;
  s->sketched_count = s->stage->query_count;
  if (!is_split(s)) s->plan.accounts.at[TOP_CELL].nodes = s->plan.sketch.node_count;
}

/* A sketch costs a search of the whole graph. The first waits until the queries will cost several;
 * a later one, for many changes, for a few and many searches, or for a search that has left the
 * sketch's component. */
static bool needs_sketch(const Separators *s) {
  enum { FIRST_SEARCHES = 8, LEAST_CHANGES = 1024, ARCS_PER_CHANGE = 16, OUTGROWN = 8 };
  enum { LATER_SEARCHES = 128 };
  const Profile *known = &s->plan.sketch;
  const double arcs = known->node_count + 2 * known->edge_count,
               changes = (double)(s->admitted - s->sketched);
  if (!s->sampler.dearest.arcs) return false;
  if (!split_plan_has_sketch(&s->plan))
    return split_plan_search_price(&s->plan, TOP_CELL) *
               split_plan_queries_ahead(&s->plan, TOP_CELL, (double)s->locator.unparted_count) >=
           FIRST_SEARCHES * PRICE_SEARCHED_ARC * arcs;
  const Ball component = known->balls[UNREACHABLE_BIN];
  const double searched = is_split(s) ? 0
                                      : split_plan_search_price(&s->plan, TOP_CELL) *
                                            (double)(s->stage->query_count - s->sketched_count);
  return changes >= MAX(LEAST_CHANGES, arcs / ARCS_PER_CHANGE) ||
         (changes > 0 && searched >= LATER_SEARCHES * PRICE_SEARCHED_ARC * arcs) ||
         (double)s->sampler.dearest.arcs > OUTGROWN * (component.arcs + component.nodes);
}

/* Returns whether any cell was split. */
static bool split_level(Separators *s, const Graph *graph, double sampled_share) {
  Stage *stage = s->stage;
  const Locator *locator = &s->locator;
  const double budget = split_plan_find_doubts(&s->plan, s->dissection, &locator->whole);
  if (budget > 0 && sampled_share > 0) {
    sampler_run(&s->sampler, stage, &s->plan,
                (SampleOrder){&locator->unparted, false, sampled_share,
                              budget / (double)executor_workers(&stage->executor), graph});
    if (needs_sketch(s)) sketch(s, graph, s->sampler.dearest.x);
  }
  split_plan_consider(&s->plan, s->dissection, &locator->whole, &s->orders);
  if (!s->orders.count || !editor_split(&s->editor, graph, &s->orders, &locator->whole))
    return false;
  editor_admit(&s->editor, graph, &s->edges);
  return true;
}

/* Of the window's queries, unless they have been sampled. A small world is unlikely to change. */
static double share_to_sample(Separators *s) {
  enum { SMALL_WORLD_PATIENCE = 4 };
  const uint64_t count = s->stage->query_count,
                 fresh = MIN(count - s->sampled_to, s->stage->window.count);
  const uint64_t stride = (uint64_t)QUERIES_PER_SAMPLE *
                          (split_plan_sees_small_world(&s->plan) ? SMALL_WORLD_PATIENCE : 1);
  const uint64_t samples = count / stride - (count - fresh) / stride;
  s->sampled_to = count;
  return (double)samples / (double)s->stage->window.count;
}

/* Where the stream's length is known, its windows get equal parts: a short last one would build all
 * trees again. */
static uint64_t even_size(const Stage *stage, uint64_t wanted, uint64_t most) {
  const double margin = 1.05;
  if (stage->expected_count <= stage->query_count) return MIN(wanted, most);
  const uint64_t left = stage->expected_count - stage->query_count + stage->window.count,
                 parts = MAX((left + wanted / 2) / wanted, left / most + 1);
  return MIN(MAX((uint64_t)(margin * (double)left) / parts, wanted / 2), most);
}

/* The longer the window, the fewer builds, and the better they share out. A rank may get all its
 * probes, which should take no more than a part of the memory for trees. */
static void fit_window(const Separators *s) {
  enum { PROBE_BYTES = 64, MEMORY_PARTS = 8, PER_NODE = 4, MOST_PER_NODE = 32 };
  enum { PER_WORKER = 1 << 19, MOST_QUERIES = 1 << 26, NODES_PER_CHANGE = 8 };
  const Executor *executor = &s->stage->executor;
  Window *window = &s->stage->window;
  const uint64_t nodes = stage_node_count(s->stage), workers = executor_workers(executor);
  const uint64_t wanted = MAX(MAX(LONGEST_WINDOW, PER_NODE * nodes),
                              MIN(PER_WORKER * workers, MOST_PER_NODE * nodes)),
                 affordable =
                     MAX(executor->memory / MEMORY_PARTS / PROBE_BYTES, MAX(nodes, LONG_WINDOW));
  const uint64_t most = MIN(affordable, MOST_QUERIES);
  const bool has_trees = is_split(s);
  window->size = has_trees ? even_size(s->stage, MIN(wanted, most), most)
                           : MIN(SHORT_WINDOW * workers, LONGEST_WINDOW);
  window->most_changes = has_trees
                             ? MAX(WINDOW_CHANGES, nodes / NODES_PER_CHANGE * executor->link.ranks)
                             : WINDOW_CHANGES;
}

/* A short window stays in cache while all is searched. Once the top cell is split, the others wait
 * for a long one. */
static bool prefers_longer(void *state) {
  Separators *s = state;
  Stage *stage = s->stage;
  if (is_split(s)) return false;
  advance(s);
  window_ask(&stage->window, (Span){0, stage->window.count});
  locator_begin(&s->locator, stage);
  expect(s, stage_queries_to_come(stage));
  split_level(s, fullest_graph(s), share_to_sample(s));
  fit_window(s);
  return stage->window.count < stage->window.size;
}

/* A split cell's queries may become dearer or cheaper, which its trees do not show. */
static void sample_split_cells(Separators *s, const Graph *graph, double share) {
  const double threads = s->stage->executor.shard.config.threads;
  s->credit += PRICE_CELL_PROBE * (double)s->stage->window.open.count;
  sampler_run(&s->sampler, s->stage, &s->plan,
              (SampleOrder){&s->stage->window.open, true, share, s->credit / threads, graph});
  s->credit = MIN(s->credit - s->sampler.own_price, 0);
}

/* The plan sees the whole window, and splits level by level. New cells are sampled more densely. */
static void revise_plan(Separators *s) {
  enum { DENSER = 2 };
  double share = share_to_sample(s);
  const Graph *graph = fullest_graph(s);
  expect(s, stage_queries_to_come(s->stage));
  if (s->locator.parted_count) sample_split_cells(s, graph, share);
  for (; split_level(s, graph, share); share = (double)DENSER / QUERIES_PER_SAMPLE)
    locator_go_on(&s->locator, s->stage);
  fit_window(s);
}

static void charge(Separators *s, const CellCounts *counts) {
  for (size_t i = 0; i < counts->cells.count; i++)
    s->plan.accounts.at[counts->cells.at[i]].queries += counts->counts.at[counts->cells.at[i]];
}

/* Earlier changes fade as the stream grows by a quarter. */
static void note_rate(Separators *s) {
  const double count = (double)s->stage->window.count, all = (double)s->stage->query_count;
  const double kept = (all - count) / (all + 3 * count);
  s->rate.queries = kept * s->rate.queries + count;
  s->rate.changes = kept * s->rate.changes + (double)(s->admitted - s->rate.time);
  s->rate.time = s->admitted;
}

static void answer(void *state) {
  enum { WORK_PER_SAMPLING = 64 };
  Separators *s = state;
  Stage *stage = s->stage;
  locator_begin(&s->locator, stage);
  if (stage->query_count % QUERIES_PER_SAMPLE < stage->window.count) revise_plan(s);
  charge(s, &s->locator.parted);
  charge(s, &s->locator.whole);
  note_rate(s);
  const uint64_t arcs = stage->searches.arcs;
  if (cell_round_run(&s->rounds, &s->locator))
    searches_run(&stage->searches, &stage->router, TIMELINE_GRAPH, (Stretch){0}, &s->plan.sketch);
  const double searched =
      price_searched_arc(s->plan.is_weighted) * (double)(stage->searches.arcs - arcs);
  if (is_split(s)) s->credit += (s->rounds.own_cost + searched) / WORK_PER_SAMPLING;
}

static bool split_for_roots(void *state, const CellCounts *roots, Node start) {
  Separators *s = state;
  const Graph *graph = stage_graph(s->stage);
  expect(s, 0);
  if (!is_split(s) && (!split_plan_has_sketch(&s->plan) || s->sketched != s->admitted))
    sketch(s, graph, start);
  split_plan_consider_roots(&s->plan, s->dissection, roots, &s->orders);
  const bool has_split = s->orders.count && editor_split(&s->editor, graph, &s->orders, roots);
  fit_window(s);
  return has_split;
}

static void describe(const void *state, dyndist_statistics *statistics) {
  const Separators *s = state;
  statistics->separator_queries = s->rounds.served;
  statistics->cell_splits = s->editor.splits;
  statistics->cell_merges = s->editor.merges;
  statistics->separator_centers = s->dissection->center_depths.count;
  statistics->separator_trees = s->rounds.trees_built;
}

const Method separators_method = {.most_exits = MOST_EXITS,
                                  .start = start,
                                  .advance = advance,
                                  .answer = answer,
                                  .prefers_longer = prefers_longer,
                                  .after_change = after_change,
                                  .split_for_roots = split_for_roots,
                                  .describe = describe};
