/* usage: dyndist-baseline GRAPH OPS SECONDS
 *
 * Estimates how long a stream of D, A and Q lines takes by exact bidirectional search, and by
 * igraph, on one thread. Each answers evenly spread queries for about SECONDS, and the time is
 * scaled up. The search's figure includes reading and updates; igraph's has only its queries, and
 * is 0 without it. */
#include "engine/base/machine.h"
#include "engine/graph/building.h"
#include "engine/graph/ordering.h"
#include "engine/graph/search.h"
#include "engine/graph/timeline.h"
#include "engine/io/graph_file.h"
#include "engine/io/ops_file.h"

#include <stdio.h>
#ifdef WITH_IGRAPH
#include <igraph.h>
#endif

typedef struct {
  Time time;
  Node x, y;
} Query;

typedef struct {
  char *const *arguments;
  Timeline timeline;
  VECTOR(Query) queries;
  Search search;
} Study;

static void read_inputs(Study *study) {
  GraphFile file = graph_file_read(study->arguments[1], &(ReadOptions){0});
  const Nodes order = order_for_locality(&file.graph, communicator_self(1), NULL);
  names_renumber(&file.names, order.at);
  study->timeline =
      timeline_create(graph_renumbered(&file.graph, order.at, communicator_self(1)), 1);
  OpsFile ops = {.lines = lines_open(study->arguments[2]), .namer = namer_of(&file.names)};
  for (Operation op; ops_next(&ops, &op);) {
    if (!strchr("DAQ", op.kind)) lines_fail(ops.lines, "the baseline takes D, A and Q only");
    const Node u = names_add(&file.names, op.u), v = names_add(&file.names, op.v);
    timeline_grow(&study->timeline, names_count(&file.names));
    if (op.kind == 'Q')
      PUSH(study->queries, (Query){.time = timeline_now(&study->timeline), .x = u, .y = v});
    else
      timeline_put(&study->timeline, u, v, op.kind == 'A');
  }
}

/* Returns the seconds that `count` queries from `first` on take in this graph. */
typedef double (*Contender)(Study *study, const Graph *graph, const Query *first, size_t count);

static double by_search(Study *study, const Graph *graph, const Query *first, size_t count) {
  const double start = machine_seconds();
  for (size_t i = 0; i < count; i++)
    search_distance(&study->search, graph, first[i].x, first[i].y, NO_LEVEL);
  return machine_seconds() - start;
}

#ifdef WITH_IGRAPH
static double by_igraph(Study *study, const Graph *graph, const Query *first, size_t count) {
  (void)study;
  igraph_vector_int_t ends;
  igraph_vector_int_init(&ends, 0);
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      if (node > graph_neighbours(graph, node)[slot]) continue;
      igraph_vector_int_push_back(&ends, node);
      igraph_vector_int_push_back(&ends, graph_neighbours(graph, node)[slot]);
    }
  igraph_t copy;
  igraph_create(&copy, &ends, graph->node_count, IGRAPH_UNDIRECTED);
  igraph_set_warning_handler(igraph_warning_handler_ignore);
  const double start = machine_seconds();
  /* Of igraph's calls, this one stops when it reaches the target. */
  for (size_t i = 0; i < count; i++)
    igraph_get_shortest_path(&copy, &ends, NULL, first[i].x, first[i].y, IGRAPH_ALL);
  const double seconds = machine_seconds() - start;
  igraph_destroy(&copy);
  igraph_vector_int_destroy(&ends);
  return seconds;
}
#endif

/* Samples runs of queries at even places in the stream, four times longer each pass. */
static double estimate(Study *study, Contender contender) {
  enum { PLACES = 16 };
  const double budget = strtod(study->arguments[3], NULL);
  const size_t total = study->queries.count, places = MIN(total, PLACES);
  if (!places) return 0;
  const size_t stride = total / places;
  for (size_t run = 1;; run *= 4) {
    run = MIN(run, stride);
    double seconds = 0;
    for (size_t place = 0; place < places; place++) {
      const Query *first = &study->queries.at[place * stride];
      const Time middle = first[stride / 2].time;
      seconds += contender(study, timeline_seek(&study->timeline, 0, middle), first, run);
    }
    if (seconds > budget / 3 || run == stride)
      return seconds * (double)total / (double)(run * places);
  }
}

static void run_study(void *context) {
  Study *study = context;
  const double start = machine_seconds();
  read_inputs(study);
  const double reading = machine_seconds() - start, search = reading + estimate(study, by_search);
#ifdef WITH_IGRAPH
  printf("%.3f %.3f\n", search, estimate(study, by_igraph));
#else
  printf("%.3f 0\n", search);
#endif
}

int main(int argc, char **argv) {
  Failure failure = {STATUS_INVALID, "usage: dyndist-baseline GRAPH OPS SECONDS"};
  Heap *heap = heap_create();
  const bool done =
      argc == 4 && heap && attempt(heap, run_study, &(Study){.arguments = argv}, &failure);
  if (!done) fprintf(stderr, "%s\n", failure.message);
  heap_destroy(heap);
  return done ? 0 : (int)failure.status;
}
