#include "engine/summary/workshop.h"

#include "engine/base/machine.h"

/* About what a thread takes for one kind of task. */
typedef struct {
  uint64_t node_bytes, stint_bytes;
} Appetite;

static const Appetite tree_appetite = {32, 0}, ms_bfs_appetite = {192, 40},
                      directed_census_appetite = {96, 64}, traffic_appetite = {48, 0};

/* One request's tasks; each kind fills in what it uses. */
typedef struct {
  Workshop *workshop;
  const CensusTask *census_tasks;
  Census *censuses;
  const Visit *visits;
  const size_t *visit_starts;
  Reading *readings;
  MsBfsTask *ms_bfs_tasks;
  double deadline;
  const Strip *strips;
  const Moment *moments;
  size_t moment_count;
  const Graph *graph;
  bool by_edge;
  Load *loads;
} Shift;

Workshop *workshop_open(Shard *shard, WorkshopOrder order, const Stint *stints, size_t count) {
  Workshop *workshop = NEW(Workshop, 1);
  *workshop = (Workshop){shard, order, history_create(order.shape, stints, count),
                         lottery_draw(order.shape.node_count, order.seed),
                         .benches = NEW(Bench, shard->config.threads)};
  return workshop;
}

static void clear_bench(Bench *bench) {
  moving_tree_release(&bench->tree);
  traffic_release(&bench->traffic);
  ms_bfs_release(&bench->ms_bfs);
  slices_release(&bench->slices);
  bench->sliced = 0;
}

void workshop_close(Workshop *workshop) {
  if (!workshop) return;
  for (uint32_t thread = 0; thread < workshop->shard->config.threads; thread++) {
    clear_bench(&workshop->benches[thread]);
    RELEASE(workshop->benches[thread].tallies); /* whose bins were sent, and released */
  }
  history_release(&workshop->history);
  RELEASE(workshop->lottery);
  release(workshop->benches);
  release(workshop);
}

/* On as many threads as --memory has room for, and at least one. */
static void work(Shift *shift, Appetite appetite, size_t count, ParallelTask task) {
  Workshop *workshop = shift->workshop;
  const ShardConfig config = workshop->shard->config;
  const uint64_t bytes = appetite.node_bytes * workshop->history.shape.node_count +
                         appetite.stint_bytes * workshop->history.stints.count + 1;
  const uint32_t threads = (uint32_t)MAX(1, MIN(config.memory / bytes, config.threads));
  for (uint32_t thread = threads; thread < workshop->threads; thread++)
    clear_bench(&workshop->benches[thread]);
  workshop->threads = threads;
  raise_to(&workshop->shard->peak_tree_bytes, bytes * MIN(threads, count));
  parallel_for(threads, count, task, shift);
}

static Tally *tally_at(Bench *bench, size_t number) {
  EXTEND(bench->tallies, number + 1, 0);
  return &bench->tallies.at[number];
}

static void count_arcs(const Workshop *workshop, uint32_t thread, uint64_t arcs) {
  workshop->shard->workers[thread].bundle.arcs_scanned += arcs;
}

static void take_census(void *context, size_t index, uint32_t thread) {
  const Shift *shift = context;
  const Workshop *workshop = shift->workshop;
  Bench *bench = &workshop->benches[thread];
  const CensusTask task = shift->census_tasks[index];
  const CensusOrder order = {&workshop->lottery, task.most_drawn,
                             task.searches_small ? tally_at(bench, task.moment) : NULL,
                             workshop->order.wants_bins};
  shift->censuses[index] =
      census_take(&workshop->history, (Moment)task.moment, order, &bench->tree);
}

void workshop_take_censuses(Workshop *workshop, const CensusTask *tasks, size_t count,
                            Census *censuses) {
  work(&(Shift){workshop, .census_tasks = tasks, .censuses = censuses},
       workshop->history.shape.directed ? directed_census_appetite : tree_appetite, count,
       take_census);
}

static const Reading *visit(const Workshop *workshop, uint32_t thread, Visit visit, bool is_first) {
  Bench *bench = &workshop->benches[thread];
  MovingTree *tree = &bench->tree;
  const bool wants_bins = workshop->order.wants_bins;
  const Reading *reading =
      is_first ? moving_tree_plant(tree, &workshop->history, visit.source, visit.moment, wants_bins)
               : moving_tree_move(tree, visit.moment, wants_bins);
  if (wants_bins) tally_add_bins(tally_at(bench, visit.tally), tree->bins.at, tree->bins.count);
  count_arcs(workshop, thread, reading->work);
  return reading;
}

static void visit_for_source(void *context, size_t index, uint32_t thread) {
  const Shift *shift = context;
  for (size_t first = shift->visit_starts[index], i = first; i < shift->visit_starts[index + 1];
       i++) {
    shift->readings[i] = *visit(shift->workshop, thread, shift->visits[i], i == first);
    shift->readings[i].work++;
  }
}

void workshop_visit(Workshop *workshop, const Visit *visits, size_t count, Reading *readings) {
  VECTOR(size_t) starts = {0};
  for (size_t i = 0; i <= count; i++)
    if (!i || i == count || visits[i].source != visits[i - 1].source) PUSH(starts, i);
  work(&(Shift){workshop, .visits = visits, .visit_starts = starts.at, .readings = readings},
       tree_appetite, starts.count - 1, visit_for_source);
  RELEASE(starts);
}

static uint64_t common_divisor(uint64_t a, uint64_t b) { return b ? common_divisor(b, a % b) : a; }

/* Steps of about the golden ratio meet every run once, and are evenly spread all the way. */
static uint64_t step_among(uint64_t runs) {
  uint64_t step = runs * 618 / 1000;
  while (common_divisor(runs, step) != 1) step++;
  return step;
}

static void ms_bfs(void *context, size_t index, uint32_t thread) {
  const Shift *shift = context;
  const Workshop *workshop = shift->workshop;
  Bench *bench = &workshop->benches[thread];
  MsBfsTask *task = &shift->ms_bfs_tasks[index];
  if (index >= workshop->threads && machine_seconds() >= shift->deadline) return;
  if (bench->sliced != task->moment + 1)
    slices_lay_out(&bench->slices, &workshop->history, (Moment)task->moment);
  bench->sliced = (Moment)task->moment + 1;
  Tally *tally = tally_at(bench, task->moment);
  const uint64_t runs = ms_bfs_runs_for(bench->slices.sources.count), step = step_among(runs);
  const double start = machine_seconds();
  do {
    count_arcs(workshop, thread,
               ms_bfs_run(&bench->ms_bfs, &bench->slices, task->first * step % runs,
                          workshop->shard->config.vectors));
    const Words *counts = &bench->ms_bfs.counts;
    const Reading reading = reading_of_levels(counts->at, counts->count);
    tally_add_reading(tally, &reading);
    if (workshop->order.wants_bins) tally_add_bins(tally, counts->at, counts->count);
    task->seconds = machine_seconds() - start;
  } while (++task->first < task->end && start + task->seconds < shift->deadline);
}

void workshop_ms_bfs(Workshop *workshop, MsBfsTask *tasks, size_t count, double seconds) {
  work(&(Shift){workshop, .ms_bfs_tasks = tasks, .deadline = machine_seconds() + seconds},
       ms_bfs_appetite, count, ms_bfs);
}

static void tour_strip(void *context, size_t index, uint32_t thread) {
  const Shift *shift = context;
  Bench *bench = &shift->workshop->benches[thread];
  const Strip strip = shift->strips[index];
  for (Node source = strip.first; source < strip.end; source += strip.stride)
    for (size_t i = 0; i < shift->moment_count; i++) {
      const Moment moment = shift->moments[i];
      const Reading *reading = visit(shift->workshop, thread, (Visit){source, moment, moment}, !i);
      if (reading->pairs) tally_add_reading(tally_at(bench, moment), reading);
    }
}

void workshop_tour(Workshop *workshop, const Strip *strips, size_t count, const Moment *moments,
                   size_t moment_count) {
  work(&(Shift){workshop, .strips = strips, .moments = moments, .moment_count = moment_count},
       tree_appetite, count, tour_strip);
}

static void add_strip_traffic(void *context, size_t index, uint32_t thread) {
  const Shift *shift = context;
  const Workshop *workshop = shift->workshop;
  const Strip strip = shift->strips[index];
  for (size_t place = strip.first; place < strip.end; place += strip.stride)
    traffic_add(&workshop->benches[thread].traffic, &workshop->history, shift->graph,
                workshop->lottery.at[place], shift->by_edge, shift->loads);
}

void workshop_add_traffic(Workshop *workshop, const Strip *strips, size_t count, bool by_edge,
                          Load *loads) {
  Graph graph = history_graph(&workshop->history, 0);
  work(&(Shift){workshop, .strips = strips, .graph = &graph, .by_edge = by_edge, .loads = loads},
       traffic_appetite, count, add_strip_traffic);
  graph_release(&graph);
}
