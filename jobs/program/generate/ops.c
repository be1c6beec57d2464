/* Seeded streams: updates spread evenly among queries. */
#include "engine/base/random.h"
#include "engine/graph/timeline.h"
#include "engine/graph/weighing.h"
#include "engine/io/graph_file.h"
#include "engine/paths/searched_path.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"

#include <inttypes.h>

typedef enum { TARGET_RANDOM, TARGET_HUBS, TARGET_PATHS } Target;

typedef struct {
  uint64_t queries, deletions, insertions, reweighs, walk;
  bool wants_paths;
  Target target;
  Random random;
  Names names;
  Timeline timeline;
  Edges present; /* and some that have since been deleted */
  Edges deleted;
  Weights deleted_weights; /* beside them, if the graph has weights */
  uint32_t decimals;
  Weight spare_weight;   /* below the limit on the total, with the deleted edges counted in */
  Weights first_weights; /* of the edges that have been reweighed */
  Table first_weight_by_edge;
  Search search;
  DijkstraPair dijkstra;
  Tight tight;
  Core core; /* with no pieces */
  Nodes path;
  Output *output;
} Stream;

static Node random_node(Stream *s) {
  return (Node)random_below(&s->random, names_count(&s->names));
}

static Edge take_edge(Edges *edges, size_t index) {
  const Edge edge = edges->at[index];
  edges->at[index] = edges->at[--edges->count];
  return edge;
}

static Edge random_edge(Stream *s) {
  for (;;) {
    const Edge edge = take_edge(&s->present, random_below(&s->random, s->present.count));
    if (timeline_has(&s->timeline, edge.u, edge.v)) return edge;
  }
}

/* Of several random edges, the one at the greatest degree. */
static Edge hub_edge(Stream *s) {
  enum { CANDIDATES = 32 };
  const Graph *graph = timeline_present(&s->timeline);
  Edge best = {0};
  uint32_t best_degree = 0;
  for (int i = 0; i < CANDIDATES; i++) {
    const Edge edge = random_edge(s);
    const uint32_t degree = MAX(graph_degree(graph, edge.u), graph_degree(graph, edge.v));
    PUSH(s->present, edge);
    if (degree <= best_degree) continue;
    best = edge;
    best_degree = degree;
  }
  return best;
}

/* The middle edge of a shortest path between random nodes, where a few tries find a path. */
static Edge path_edge(Stream *s) {
  enum { TRIES = 8 };
  for (int i = 0; i < TRIES; i++) {
    const Node x = random_node(s), y = random_node(s);
    s->path.count = 0;
    const Graph *graph = timeline_present(&s->timeline);
    if (graph->weighted)
      dijkstra_path(&s->dijkstra, &s->tight, &(PathQuery){graph, &s->core, 0, x, y}, &s->path);
    else
      search_path(&s->search, &s->tight, graph, (Edge){x, y}, NO_LEVEL, &s->path);
    if (s->path.count >= 2)
      return (Edge){s->path.at[s->path.count / 2 - 1], s->path.at[s->path.count / 2]};
  }
  return random_edge(s);
}

static Edge targeted_edge(Stream *s) {
  return s->target == TARGET_HUBS    ? hub_edge(s)
         : s->target == TARGET_PATHS ? path_edge(s)
                                     : random_edge(s);
}

static void write_op(Stream *s, char letter, Edge ends, Weight weight) {
  output_edge(s->output, letter, &s->names, names_name(&s->names, ends.u),
              names_name(&s->names, ends.v), weight, s->decimals);
}

/* An insertion needs no weight in its line: it has the edge's last. */
static void set_edge(Stream *s, char letter, Edge edge, Weight weight) {
  timeline_forget(&s->timeline, timeline_now(&s->timeline));
  timeline_set(&s->timeline, edge.u, edge.v, weight);
  write_op(s, letter, edge, letter == 'W' ? weight : NO_WEIGHT);
}

static void delete_one(Stream *s) {
  const Edge edge = targeted_edge(s);
  if (s->insertions) PUSH(s->deleted, edge);
  if (s->insertions && timeline_present(&s->timeline)->weighted)
    PUSH(s->deleted_weights, timeline_weight(&s->timeline, edge.u, edge.v));
  set_edge(s, 'D', edge, NO_WEIGHT);
}

static void insert_one(Stream *s) {
  const size_t index = random_below(&s->random, s->deleted.count);
  const Edge edge = take_edge(&s->deleted, index);
  Weights *weights = &s->deleted_weights;
  set_edge(s, 'A', edge, weights->count ? weights->at[index] : 1);
  if (weights->count) weights->at[index] = weights->at[--weights->count];
  PUSH(s->present, edge);
}

static Weight first_weight(Stream *s, Edge edge, Weight now) {
  const bool flips = !timeline_present(&s->timeline)->directed && edge.v < edge.u;
  const uint64_t key = flips ? pair_key(edge.v, edge.u) : pair_key(edge.u, edge.v);
  const uint32_t index = table_get(&s->first_weight_by_edge, key);
  if (index != TABLE_ABSENT) return s->first_weights.at[index];
  table_put(&s->first_weight_by_edge, key, (uint32_t)PUSH(s->first_weights, now));
  return now;
}

/* To another weight from half to twice the edge's first, so that weights do not drift. */
static void reweigh_one(Stream *s) {
  const Edge edge = targeted_edge(s);
  if (s->target != TARGET_HUBS) PUSH(s->present, edge);
  const Weight now = timeline_weight(&s->timeline, edge.u, edge.v);
  const Weight first = first_weight(s, edge, now), least = first - first / 2;
  const Weight most = MIN(MAX(2 * first, 1), now + s->spare_weight);
  Weight weight = least + random_below(&s->random, most - least);
  weight += weight >= now && weight < most;
  s->spare_weight += now - weight;
  set_edge(s, 'W', edge, weight);
}

/* Stays where no arc leaves. */
static Node step_from(Stream *s, Node node) {
  const Graph *graph = timeline_present(&s->timeline);
  const Neighbours list = graph_list(graph, node);
  if (!graph->directed) return list.heads[random_below(&s->random, list.degree)];
  const Weight *weights = graph_weights(graph, node);
  uint32_t leaving = 0;
  for (uint32_t slot = 0; slot < list.degree; slot++) leaving += weights[slot] != NO_WEIGHT;
  uint64_t skipped = random_below(&s->random, leaving);
  for (uint32_t slot = 0; slot < list.degree; slot++)
    if (weights[slot] != NO_WEIGHT && !skipped--) return list.heads[slot];
  return node;
}

static Node walk_from(Stream *s, Node node) {
  const Graph *graph = timeline_present(&s->timeline);
  for (uint64_t step = 0; step < s->walk && graph_degree(graph, node); step++)
    node = step_from(s, node);
  return node;
}

static void ask_one(Stream *s) {
  const Node x = random_node(s);
  write_op(s, s->wants_paths ? 'P' : 'Q', (Edge){x, s->walk ? walk_from(s, x) : random_node(s)},
           NO_WEIGHT);
}

/* How far along a count of `total` its next item falls; past 1 when there is none. */
static double next_share(uint64_t done, uint64_t total) {
  return done < total ? (double)(done + 1) / (double)total : 2;
}

static void write_ops(Stream *s) {
  for (uint64_t deleted = 0, inserted = 0, reweighed = 0, asked = 0;;) {
    const bool has_edges = timeline_present(&s->timeline)->edge_count > 0;
    const double deletion = has_edges ? next_share(deleted, s->deletions) : 2;
    const double insertion = s->deleted.count ? next_share(inserted, s->insertions) : 2;
    const double query = next_share(asked, s->queries);
    const double reweighing = has_edges ? next_share(reweighed, s->reweighs) : 2;
    const double other = MIN(deletion, MIN(insertion, query));
    if (MIN(reweighing, other) > 1) return;
    if (reweighing <= other) {
      reweigh_one(s);
      reweighed++;
    } else if (deletion <= insertion && deletion <= query) {
      delete_one(s);
      deleted++;
    } else if (insertion <= query) {
      insert_one(s);
      inserted++;
    } else {
      ask_one(s);
      asked++;
    }
  }
}

/* A count, or a percentage of the edges. */
static uint64_t amount(const char *option, const char *word, uint64_t edges) {
  uint64_t count;
  if (text_to_number(text_of(word), &count)) return count;
  char *end;
  const double percent = strtod(word, &end);
  if (end == word || strcmp(end, "%") != 0 || !(percent >= 0 && percent <= 1e6))
    fail(STATUS_INVALID, "%s takes a count, or a share of the edges such as 1%%, not \"%s\"",
         option, word);
  return (uint64_t)(percent * (double)edges / 100);
}

int command_generate_ops(Arguments arguments, Invocation *job) {
  (void)job;
  static const char *const targets[] = {"random", "hubs", "paths", NULL};
  bool quiet = false;
  Stream s = {.queries = 10000, .random.seed = 1, .core = core_without_pieces(false)};
  ReadOptions reading = default_reading(&quiet);
  const char *graph_path, *path = "-", *deletions = "1%", *insertions = "0", *reweighs = "0",
                          *target = "random";
  const Option options[] = {{"--queries", VALUE_COUNT, &s.queries},
                            {"--deletions", VALUE_TEXT, &deletions},
                            {"--insertions", VALUE_TEXT, &insertions},
                            {"--reweighs", VALUE_TEXT, &reweighs},
                            {"--target", VALUE_TEXT, &target},
                            {"--walk", VALUE_POSITIVE, &s.walk},
                            {"--paths", VALUE_FLAG, &s.wants_paths},
                            {"--seed", VALUE_COUNT, &s.random.seed},
                            READING_OPTIONS(reading),
                            {"--quiet", VALUE_FLAG, &quiet},
                            {"-o", VALUE_TEXT, &path},
                            {0}};
  arguments_parse(arguments, options, "GRAPH", &graph_path);
  s.target = (Target)arguments_choice("--target", target, targets);
  const NamedFile inputs[] = {{"GRAPH", graph_path}, {"--zones", zones_path(reading.zones)}};
  require_distinct_files(inputs, LENGTH(inputs), &(NamedFile){"the output", path}, 1);
  const GraphFile file = graph_file_read(graph_path, &reading);
  const Graph *graph = &file.graph;
  s.deletions = amount("--deletions", deletions, graph->edge_count);
  s.insertions = amount("--insertions", insertions, graph->edge_count);
  s.reweighs = amount("--reweighs", reweighs, graph->edge_count);
  if (s.reweighs && !read_options_want_weights(&reading))
    fail(STATUS_INVALID, "--reweighs changes weights; give --weighted or --weight too");
  if (s.reweighs && !graph->edge_count)
    fail(STATUS_INVALID, "%s: has no edges to reweigh", graph_path);
  if (s.insertions > s.deletions)
    fail(STATUS_INVALID, "--insertions puts deleted edges back, so it cannot exceed --deletions");
  if (s.deletions - s.insertions > graph->edge_count || (s.deletions && !graph->edge_count))
    fail(STATUS_INVALID, "%s: has %" PRIu64 " edges, too few for %" PRIu64 " deletions", graph_path,
         graph->edge_count, s.deletions);
  if (s.queries && !graph->node_count)
    fail(STATUS_INVALID, "%s: has no nodes to ask about", graph_path);
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++)
      if (graph->directed ? graph_weight(graph, node, slot) != NO_WEIGHT
                          : node < graph_neighbours(graph, node)[slot])
        PUSH(s.present, (Edge){node, graph_neighbours(graph, node)[slot]});
  s.names = file.names;
  s.decimals = file.decimals;
  if (s.reweighs) s.spare_weight = MAX_TOTAL_WEIGHT - graph_total_weight(graph);
  s.timeline = timeline_create(file.graph, 1);
  s.output = output_open(path);
  write_ops(&s);
  output_close(s.output);
  return 0;
}
