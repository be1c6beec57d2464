#include "engine/io/formats/assembly.h"

#include "engine/graph/building.h"
#include "engine/graph/weighing.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* The rows, and after them the reverse arcs of those that go both ways. */
typedef struct {
  Reading *reading;
  size_t row_count;
  Decimals written; /* by row, for the listing */
} Assembly;

static Weight weight_of(const Reading *reading, size_t edge) {
  return reading->wants_weights ? reading->weights.values.at[edge] : 1;
}

static bool all_go_both_ways(const Assembly *a) {
  const Words *runs = &a->reading->two_way_runs;
  return runs->count == 2 && runs->at[1] - runs->at[0] == a->row_count;
}

static void add_reverse_arcs(Reading *reading) {
  const Words *runs = &reading->two_way_runs;
  for (size_t run = 0; run < runs->count; run += 2)
    for (size_t i = runs->at[run]; i < runs->at[run + 1]; i++) {
      const Edge edge = reading->edges.at[i];
      const Weight weight = weight_of(reading, i);
      if (edge.u == edge.v || weight == NO_WEIGHT) continue;
      PUSH(reading->edges, (Edge){edge.v, edge.u});
      if (reading->wants_weights) PUSH(reading->weights.values, weight);
    }
}

/* Whether each arc is listed as often as its equal reverse, by a sum of signed 64-bit hashes. */
static bool arcs_cancel(const Reading *reading) {
  uint64_t sum = 0;
  for (size_t i = 0; i < reading->edges.count; i++) {
    const Edge arc = reading->edges.at[i];
    const uint64_t words[] = {pair_key(MIN(arc.u, arc.v), MAX(arc.u, arc.v)),
                              weight_of(reading, i)};
    sum += (uint64_t)ORDER(arc.u, arc.v) * XXH3_64bits(words, sizeof words);
  }
  return !sum;
}

static bool is_symmetric(const Graph *graph) {
  return memcmp(graph->weights[OUTWARD].at, graph->weights[INWARD].at,
                graph->heads.count * sizeof(Weight)) == 0;
}

static Graph weighted_graph(const Reading *reading, bool directed) {
  return graph_from_arcs(names_count(&reading->file.names), reading->edges.at,
                         reading->weights.values.at, reading->edges.count, directed,
                         reading->options->threads);
}

/* Builds the graph if it is directed, and returns whether it is. Where arcs have ids, a repeated
 * one needs a reverse of its own. */
static bool build_if_directed(const Assembly *a) {
  Reading *reading = a->reading;
  const ReadOptions *options = reading->options;
  const bool is_sure = options->directed || reading->directions == DECLARES_DIRECTIONS;
  if (reading->drops_directions || (!is_sure && reading->directions == LISTS_EDGES)) return false;
  add_reverse_arcs(reading);
  Graph *graph = &reading->file.graph;
  if (is_sure || !arcs_cancel(reading)) *graph = weighted_graph(reading, true);
  if (graph->directed && (is_sure || options->ids || !is_symmetric(graph))) {
    reading->file.reverse_arcs += reading->edges.count - a->row_count;
    if (all_go_both_ways(a))
      reading_note(reading, "the file's edges are undirected, so each goes both ways");
    return true;
  }
  graph_release(graph);
  *graph = (Graph){0};
  reading->edges.count = a->row_count;
  reading->weights.values.count = MIN(reading->weights.values.count, a->row_count);
  return false;
}

static Name id_of(const Assembly *a, size_t row) {
  const Reading *reading = a->reading;
  if (reading->ids.count) return row < reading->ids.count ? reading->ids.at[row] : NO_NAME;
  if (!reading->options->ids || reading->id_name) return NO_NAME;
  return (row + reading->first_row_came_last) % a->row_count + 1;
}

static void list_row(const Assembly *a, size_t row) {
  Reading *reading = a->reading;
  const Decimal written = a->written.count ? a->written.at[row] : (Decimal){.digits = 1};
  listing_add(&reading->file.listing,
              (ListedEdge){reading->edges.at[row], weight_of(reading, row), written},
              id_of(a, row));
}

/* Gives the edges from `first` on, and the ids from `first_name` on, their reverses. */
static void list_reverses(Listing *listing, size_t first, size_t first_name) {
  const size_t count = listing->edges.count - first, end_name = listing->names.count;
  for (size_t i = first; i < first + count; i++) {
    ListedEdge edge = listing->edges.at[i];
    edge.ends = (Edge){edge.ends.v, edge.ends.u};
    listing_add(listing, edge, NO_NAME);
  }
  for (size_t i = first_name; i < end_name; i++) {
    const EdgeName name = listing->names.at[i];
    if (name.edge != NO_EDGE)
      PUSH(listing->names, (EdgeName){name.id, name.edge + (uint32_t)count, name.first_end});
  }
}

/* Opposite rows that differ in weight and in a given id are two roads, unless the file lists
 * directions. */
static void list_undirected(const Assembly *a) {
  Reading *reading = a->reading;
  for (size_t row = 0; row < a->row_count; row++) list_row(a, row);
  if (reading->options->ids)
    listing_merge_opposites(&reading->file.listing,
                            !reading->id_name || reading->directions != LISTS_EDGES);
}

static void list_edges(const Assembly *a, bool directed) {
  Listing *listing = &a->reading->file.listing;
  const Words *runs = &a->reading->two_way_runs;
  if (!directed || (all_go_both_ways(a) && a->reading->directions == LISTS_EDGES)) {
    list_undirected(a);
    if (directed) list_reverses(listing, 0, 0);
    return;
  }
  bool *goes_both_ways = NEW(bool, a->row_count);
  for (size_t run = 0; run < runs->count; run += 2)
    memset(goes_both_ways + runs->at[run], true, runs->at[run + 1] - runs->at[run]);
  for (size_t row = 0; row < a->row_count; row++) {
    const size_t first = listing->edges.count, first_name = listing->names.count;
    list_row(a, row);
    if (goes_both_ways[row]) list_reverses(listing, first, first_name);
  }
  release(goes_both_ways);
}

/* Parallel edges count only where they have ids. The listed sum is at least the graph's, and
 * quicker to find. */
static void require_total(const Assembly *a) {
  Reading *reading = a->reading;
  GraphFile *file = &reading->file;
  Weight listed = 0;
  for (size_t i = 0; i < reading->weights.values.count; i++) {
    const Weight weight = reading->weights.values.at[i];
    file->closed_entries += weight == NO_WEIGHT;
    if (weight != NO_WEIGHT) listed = weight_sum(listed, weight);
  }
  if (listed > MAX_TOTAL_WEIGHT && (file->has_ids || graph_total_weight(&file->graph) == NO_WEIGHT))
    weights_refuse_total(&reading->weights, reading->lines, file->decimals);
}

void reading_hand_over(Reading *reading) {
  if (reading->has_handed_over) return;
  const ReadOptions *options = reading->options;
  GraphFile *file = &reading->file;
  Assembly assembly = {.reading = reading, .row_count = reading->edges.count};
  names_add_range(&file->names, 1, reading->declared_nodes);
  file->has_ids = options->ids;
  const bool lists_edges = options->ids || options->lists_edges;
  const bool may_add_reverses = options->directed || reading->directions != LISTS_EDGES;
  if (reading->wants_weights)
    file->decimals = weights_settle(&reading->weights, reading->lines, listener_of(options),
                                    read_options_decimals(options),
                                    may_add_reverses && reading->two_way_runs.count ? 2 : 1,
                                    lists_edges ? &assembly.written : NULL);
  const bool directed = build_if_directed(&assembly);
  if (lists_edges) list_edges(&assembly, directed);
  file->is_unbuilt = !directed && !reading->wants_weights;
  if (file->is_unbuilt)
    SWAP(Edges, file->edges, reading->edges);
  else if (!directed)
    file->graph = weighted_graph(reading, false);
  require_total(&assembly);
  weights_release(&reading->weights);
  RELEASE(assembly.written);
  RELEASE(reading->edges);
  RELEASE(reading->two_way_runs);
  RELEASE(reading->ids);
  reading->has_handed_over = true;
}

void graph_file_build(GraphFile *file, Communicator communicator) {
  if (!file->is_unbuilt) return;
  file->graph =
      graph_from_edges(names_count(&file->names), file->edges.at, file->edges.count, communicator);
  RELEASE(file->edges);
  file->is_unbuilt = false;
}

void reading_build_graph(Reading *reading) {
  reading_hand_over(reading);
  graph_file_build(&reading->file, communicator_self(reading->options->threads));
}

uint64_t reading_joined_pairs(const Reading *reading) {
  const Graph *graph = &reading->file.graph;
  if (!graph->directed) return graph->edge_count;
  uint64_t ends = 0;
  for (Node node = 0; node < graph->node_count; node++) ends += graph_degree(graph, node);
  return ends / 2;
}
