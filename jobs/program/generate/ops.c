/* Seeded streams: updates spread evenly among queries. */
#include "engine/base/random.h"
#include "engine/graph/search.h"
#include "engine/graph/timeline.h"
#include "engine/io/graph_file.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"

#include <inttypes.h>

typedef enum { TARGET_RANDOM, TARGET_HUBS, TARGET_PATHS } Target;

typedef struct {
  uint64_t queries, deletions, insertions, walk;
  bool wants_paths;
  Target target;
  Random random;
  Names names;
  Timeline timeline;
  Edges present; /* and some that have since been deleted */
  Edges deleted;
  Search search;
  Nodes path;
  Output *output;
} Stream;

static Node random_node(Stream *s) {
  return (Node)random_below(&s->random, names_count(&s->names));
}

static Edge take_random(Stream *s, Edges *edges) {
  Edge *chosen = &edges->at[random_below(&s->random, edges->count)];
  const Edge edge = *chosen;
  *chosen = edges->at[--edges->count];
  return edge;
}

static Edge random_edge(Stream *s) {
  for (;;) {
    const Edge edge = take_random(s, &s->present);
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
    search_path(&s->search, timeline_present(&s->timeline), x, y, &s->path);
    if (s->path.count >= 2)
      return (Edge){s->path.at[s->path.count / 2 - 1], s->path.at[s->path.count / 2]};
  }
  return random_edge(s);
}

static void write_op(Stream *s, char letter, Node u, Node v) {
  output_pair(s->output, letter, &s->names, names_name(&s->names, u), names_name(&s->names, v));
}

static void set_edge(Stream *s, Edge edge, bool present) {
  timeline_forget(&s->timeline, timeline_now(&s->timeline));
  timeline_put(&s->timeline, edge.u, edge.v, present);
  write_op(s, present ? 'A' : 'D', edge.u, edge.v);
}

static void delete_one(Stream *s) {
  const Edge edge = s->target == TARGET_HUBS    ? hub_edge(s)
                    : s->target == TARGET_PATHS ? path_edge(s)
                                                : random_edge(s);
  set_edge(s, edge, false);
  if (s->insertions) PUSH(s->deleted, edge);
}

static void insert_one(Stream *s) {
  const Edge edge = take_random(s, &s->deleted);
  set_edge(s, edge, true);
  PUSH(s->present, edge);
}

static Node walk_from(Stream *s, Node node) {
  const Graph *graph = timeline_present(&s->timeline);
  for (uint64_t step = 0; step < s->walk && graph_degree(graph, node); step++)
    node = graph_neighbours(graph, node)[random_below(&s->random, graph_degree(graph, node))];
  return node;
}

static void ask_one(Stream *s) {
  const Node x = random_node(s);
  write_op(s, s->wants_paths ? 'P' : 'Q', x, s->walk ? walk_from(s, x) : random_node(s));
}

/* How far along a count of `total` its next item falls; past 1 when there is none. */
static double next_share(uint64_t done, uint64_t total) {
  return done < total ? (double)(done + 1) / (double)total : 2;
}

static void write_ops(Stream *s) {
  for (uint64_t deleted = 0, inserted = 0, asked = 0;;) {
    const bool can_delete = timeline_present(&s->timeline)->edge_count > 0;
    const double deletion = can_delete ? next_share(deleted, s->deletions) : 2;
    const double insertion = s->deleted.count ? next_share(inserted, s->insertions) : 2;
    const double query = next_share(asked, s->queries);
    if (MIN(deletion, MIN(insertion, query)) > 1) return;
    if (deletion <= insertion && deletion <= query) {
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

int command_generate_ops(Arguments arguments, Job *job) {
  (void)job;
  static const char *const targets[] = {"random", "hubs", "paths", NULL};
  bool quiet = false;
  Stream s = {.queries = 10000, .random.seed = 1};
  ReadOptions reading = default_reading(&quiet);
  const char *graph_path, *path = "-", *deletions = "1%", *insertions = "0", *target = "random";
  const Option options[] = {{"--queries", VALUE_COUNT, &s.queries},
                            {"--deletions", VALUE_TEXT, &deletions},
                            {"--insertions", VALUE_TEXT, &insertions},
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
  require_distinct_files(&(NamedFile){"GRAPH", graph_path}, 1, &(NamedFile){"the output", path}, 1);
  const GraphFile file = graph_file_read(graph_path, &reading);
  const Graph *graph = &file.graph;
  s.deletions = amount("--deletions", deletions, graph->edge_count);
  s.insertions = amount("--insertions", insertions, graph->edge_count);
  if (s.insertions > s.deletions)
    fail(STATUS_INVALID, "--insertions puts deleted edges back, so it cannot exceed --deletions");
  if (s.deletions - s.insertions > graph->edge_count || (s.deletions && !graph->edge_count))
    fail(STATUS_INVALID, "%s: has %" PRIu64 " edges, too few for %" PRIu64 " deletions", graph_path,
         graph->edge_count, s.deletions);
  if (s.queries && !graph->node_count)
    fail(STATUS_INVALID, "%s: has no nodes to ask about", graph_path);
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++)
      if (node < graph_neighbours(graph, node)[slot])
        PUSH(s.present, (Edge){node, graph_neighbours(graph, node)[slot]});
  s.names = file.names;
  s.timeline = timeline_create(file.graph, 1);
  s.output = output_open(path);
  write_ops(&s);
  output_close(s.output);
  return 0;
}
