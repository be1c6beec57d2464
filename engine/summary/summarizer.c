#include "engine/summary/summarizer.h"

#include "engine/base/machine.h"

/* About what a thread takes for one kind of task. */
typedef struct {
  uint64_t node_bytes, timed_edge_bytes;
} Footprint;

static const Footprint tree_footprint = {32, 0}, ms_bfs_footprint = {192, 40},
                       directed_census_footprint = {96, 64}, traffic_footprint = {48, 0},
                       betweenness_footprint = {48, 80};

/* One round's tasks; each kind fills in what it uses. */
typedef struct {
  Summarizer *summarizer;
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
  const PathGraph *path_graph;
  bool by_edge;
  Load *loads;
} TaskInputs;

Summarizer *summarizer_open(Shard *shard, SummarizerOrder order, const TimedEdge *timed_edges,
                            size_t count) {
  Summarizer *summarizer = NEW(Summarizer, 1);
  *summarizer = (Summarizer){shard, order, history_create(order.shape, timed_edges, count),
                             shuffle_draw(order.shape.node_count, order.seed),
                             .scratches = NEW(SummaryScratch, shard->config.threads)};
  return summarizer;
}

static void clear_scratch(SummaryScratch *scratch) {
  moving_tree_release(&scratch->tree);
  traffic_release(&scratch->traffic);
  betweenness_release(&scratch->betweenness);
  ms_bfs_release(&scratch->ms_bfs);
  slices_release(&scratch->slices);
  scratch->sliced = 0;
}

void summarizer_close(Summarizer *summarizer) {
  if (!summarizer) return;
  for (uint32_t thread = 0; thread < summarizer->shard->config.threads; thread++) {
    clear_scratch(&summarizer->scratches[thread]);
    RELEASE(summarizer->scratches[thread].tallies); /* whose bins were sent, and released */
  }
  history_release(&summarizer->history);
  RELEASE(summarizer->shuffle);
  release(summarizer->scratches);
  release(summarizer);
}

/* On as many threads as --memory has room for, and at least one. */
static void work(TaskInputs *inputs, Footprint footprint, size_t count, ParallelTask task) {
  Summarizer *summarizer = inputs->summarizer;
  const ShardConfig config = summarizer->shard->config;
  const uint64_t bytes = footprint.node_bytes * summarizer->history.shape.node_count +
                         footprint.timed_edge_bytes * summarizer->history.timed_edges.count + 1;
  const uint32_t threads = (uint32_t)MAX(1, MIN(config.memory / bytes, config.threads));
  for (uint32_t thread = threads; thread < summarizer->threads; thread++)
    clear_scratch(&summarizer->scratches[thread]);
  summarizer->threads = threads;
  raise_to(&summarizer->shard->peak_tree_bytes, bytes * MIN(threads, count));
  parallel_for(threads, count, task, inputs);
}

static Tally *tally_at(SummaryScratch *scratch, size_t number) {
  EXTEND(scratch->tallies, number + 1, 0);
  return &scratch->tallies.at[number];
}

static void count_arcs(const Summarizer *summarizer, uint32_t thread, uint64_t arcs) {
  summarizer->shard->workers[thread].bundle.arcs_scanned += arcs;
}

static void take_census(void *context, size_t index, uint32_t thread) {
  const TaskInputs *inputs = context;
  const Summarizer *summarizer = inputs->summarizer;
  SummaryScratch *scratch = &summarizer->scratches[thread];
  const CensusTask task = inputs->census_tasks[index];
  const CensusOrder order = {&summarizer->shuffle, task.most_drawn,
                             task.searches_small ? tally_at(scratch, task.moment) : NULL,
                             summarizer->order.wants_bins};
  inputs->censuses[index] =
      census_take(&summarizer->history, (Moment)task.moment, order, &scratch->tree);
}

void summarizer_take_censuses(Summarizer *summarizer, const CensusTask *tasks, size_t count,
                              Census *censuses) {
  work(&(TaskInputs){summarizer, .census_tasks = tasks, .censuses = censuses},
       summarizer->history.shape.directed ? directed_census_footprint : tree_footprint, count,
       take_census);
}

static const Reading *visit(const Summarizer *summarizer, uint32_t thread, Visit visit,
                            bool is_first) {
  SummaryScratch *scratch = &summarizer->scratches[thread];
  MovingTree *tree = &scratch->tree;
  const bool wants_bins = summarizer->order.wants_bins;
  const Reading *reading = is_first ? moving_tree_plant(tree, &summarizer->history, visit.source,
                                                        visit.moment, wants_bins)
                                    : moving_tree_move(tree, visit.moment, wants_bins);
  if (wants_bins) tally_add_bins(tally_at(scratch, visit.tally), tree->bins.at, tree->bins.count);
  count_arcs(summarizer, thread, reading->work);
  return reading;
}

static void visit_for_source(void *context, size_t index, uint32_t thread) {
  const TaskInputs *inputs = context;
  for (size_t first = inputs->visit_starts[index], i = first; i < inputs->visit_starts[index + 1];
       i++) {
    inputs->readings[i] = *visit(inputs->summarizer, thread, inputs->visits[i], i == first);
    inputs->readings[i].work++;
  }
}

void summarizer_visit(Summarizer *summarizer, const Visit *visits, size_t count,
                      Reading *readings) {
  VECTOR(size_t) starts = {0};
  for (size_t i = 0; i <= count; i++)
    if (!i || i == count || visits[i].source != visits[i - 1].source) PUSH(starts, i);
  work(&(TaskInputs){summarizer, .visits = visits, .visit_starts = starts.at, .readings = readings},
       tree_footprint, starts.count - 1, visit_for_source);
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
  const TaskInputs *inputs = context;
  const Summarizer *summarizer = inputs->summarizer;
  SummaryScratch *scratch = &summarizer->scratches[thread];
  MsBfsTask *task = &inputs->ms_bfs_tasks[index];
  if (index >= summarizer->threads && machine_seconds() >= inputs->deadline) return;
  if (scratch->sliced != task->moment + 1)
    slices_lay_out(&scratch->slices, &summarizer->history, (Moment)task->moment);
  scratch->sliced = (Moment)task->moment + 1;
  Tally *tally = tally_at(scratch, task->moment);
  const uint64_t runs = ms_bfs_runs_for(scratch->slices.sources.count), step = step_among(runs);
  const double start = machine_seconds();
  do {
    count_arcs(summarizer, thread,
               ms_bfs_run(&scratch->ms_bfs, &scratch->slices, task->first * step % runs,
                          summarizer->shard->config.vectors));
    const Words *counts = &scratch->ms_bfs.counts;
    const Reading reading = reading_of_levels(counts->at, counts->count);
    tally_add_reading(tally, &reading);
    if (summarizer->order.wants_bins) tally_add_bins(tally, counts->at, counts->count);
    task->seconds = machine_seconds() - start;
  } while (++task->first < task->end && start + task->seconds < inputs->deadline);
}

void summarizer_ms_bfs(Summarizer *summarizer, MsBfsTask *tasks, size_t count, double seconds) {
  work(&(TaskInputs){summarizer, .ms_bfs_tasks = tasks, .deadline = machine_seconds() + seconds},
       ms_bfs_footprint, count, ms_bfs);
}

static void follow_strip(void *context, size_t index, uint32_t thread) {
  const TaskInputs *inputs = context;
  SummaryScratch *scratch = &inputs->summarizer->scratches[thread];
  const Strip strip = inputs->strips[index];
  for (Node source = strip.first; source < strip.end; source += strip.stride)
    for (size_t i = 0; i < inputs->moment_count; i++) {
      const Moment moment = inputs->moments[i];
      const Reading *reading =
          visit(inputs->summarizer, thread, (Visit){source, moment, moment}, !i);
      if (reading->pairs) tally_add_reading(tally_at(scratch, moment), reading);
    }
}

void summarizer_follow_sources(Summarizer *summarizer, const Strip *strips, size_t count,
                               const Moment *moments, size_t moment_count) {
  work(
      &(TaskInputs){summarizer, .strips = strips, .moments = moments, .moment_count = moment_count},
      tree_footprint, count, follow_strip);
}

static void add_strip_traffic(void *context, size_t index, uint32_t thread) {
  const TaskInputs *inputs = context;
  const Summarizer *summarizer = inputs->summarizer;
  const Strip strip = inputs->strips[index];
  for (size_t place = strip.first; place < strip.end; place += strip.stride)
    traffic_add(&summarizer->scratches[thread].traffic, &summarizer->history, inputs->graph,
                summarizer->shuffle.at[place], inputs->by_edge, inputs->loads);
}

void summarizer_add_traffic(Summarizer *summarizer, const Strip *strips, size_t count, bool by_edge,
                            Load *loads) {
  Graph graph = history_graph(&summarizer->history, 0);
  work(&(TaskInputs){summarizer, .strips = strips, .graph = &graph, .by_edge = by_edge,
                     .loads = loads},
       traffic_footprint, count, add_strip_traffic);
  graph_release(&graph);
}

static void add_strip_betweenness(void *context, size_t index, uint32_t thread) {
  const TaskInputs *inputs = context;
  Betweenness *own = &inputs->summarizer->scratches[thread].betweenness;
  const Strip strip = inputs->strips[index];
  for (size_t source = strip.first; source < strip.end; source += strip.stride)
    betweenness_add(own, inputs->path_graph, (Node)source);
}

void summarizer_add_betweenness(Summarizer *summarizer, const Strip *strips, size_t count,
                                bool by_edge, Load *loads) {
  PathGraph graph = path_graph_of(&summarizer->history, by_edge);
  work(&(TaskInputs){summarizer, .strips = strips, .path_graph = &graph}, betweenness_footprint,
       count, add_strip_betweenness);
  for (uint32_t thread = 0; thread < summarizer->threads; thread++) {
    Words *scores = &summarizer->scratches[thread].betweenness.scores;
    for (size_t i = 0; i < scores->count; i++) loads[i] += scores->at[i];
    scores->count = 0;
  }
  path_graph_release(&graph);
}
