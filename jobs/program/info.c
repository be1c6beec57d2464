#include "engine/graph/bfs.h"
#include "engine/graph/components.h"
#include "engine/graph/dijkstra.h"
#include "engine/graph/weighing.h"
#include "engine/graph/zones.h"
#include "engine/io/decimal.h"
#include "engine/io/graph_file.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"

enum { STARTS = 2 };

/* Two breadth-first searches from each of a few nodes. */
static Level most_hops_seen(const Graph *graph) {
  Bfs bfs = {0};
  Level longest = 0;
  for (uint64_t start = 0; graph->node_count && start < STARTS; start++) {
    Node node = (Node)(start * graph->node_count / STARTS);
    for (int leg = 0; leg < 2; leg++) {
      const size_t count = bfs_component(&bfs, graph, node, SIZE_MAX);
      node = bfs.visited.at[count - 1];
      longest = MAX(longest, bfs.level.at[node]);
    }
  }
  return longest;
}

/* The same by weights: out to the furthest node, and back from it. */
static Weight most_weight_seen(const Graph *graph) {
  Dijkstra search = {0};
  Weight longest = 0;
  for (uint64_t start = 0; graph->node_count && start < STARTS; start++) {
    Node node = (Node)(start * graph->node_count / STARTS);
    for (Direction leg = OUTWARD; leg < DIRECTIONS; leg++) {
      const size_t count = dijkstra_run(&search, graph, node, leg, MAX_TOTAL_WEIGHT, SIZE_MAX);
      node = search.settled.at[count - 1];
      longest = MAX(longest, dijkstra_distance(&search, node));
    }
  }
  return longest;
}

static void print_fact(Output *output, const char *key, uint64_t units, uint32_t decimals) {
  output_printf(output, "%s %s\n", key, decimal_shown(units, decimals).text);
}

static void print_weights(Output *output, const GraphFile *file) {
  const Graph *graph = &file->graph;
  Weight least = NO_WEIGHT, most = 0;
  uint64_t zeros = 0;
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      const Weight weight = graph_weight(graph, node, slot);
      if (weight == NO_WEIGHT) continue;
      least = MIN(least, weight);
      most = MAX(most, weight);
      zeros += !weight;
    }
  print_fact(output, "decimals", file->decimals, 0);
  if (!graph->edge_count) return;
  print_fact(output, "min_weight", least, file->decimals);
  print_fact(output, "max_weight", most, file->decimals);
  print_fact(output, "total_weight", graph_total_weight(graph), file->decimals);
  print_fact(output, "zero_weights", graph->directed ? zeros : zeros / 2, 0);
}

static void print_directions(Output *output, const Graph *graph) {
  uint64_t one_way = 0;
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++)
      one_way += graph_weight(graph, node, slot) == NO_WEIGHT;
  const Nodes sizes = strong_components_of(graph).sizes;
  Node largest = 0;
  for (size_t i = 0; i < sizes.count; i++) largest = MAX(largest, sizes.at[i]);
  print_fact(output, "one_way_edges", one_way, 0);
  print_fact(output, "strong_components", sizes.count, 0);
  print_fact(output, "largest_strong_component", largest, 0);
}

static uint64_t open_edges_in(const Listing *listing) {
  uint64_t count = 0;
  for (size_t i = 0; i < listing->edges.count; i++)
    count += listing->edges.at[i].weight != NO_WEIGHT;
  return count;
}

int command_info(Arguments arguments, Invocation *job) {
  (void)job;
  bool quiet = false;
  ReadOptions reading = default_reading(&quiet);
  const Option options[] = {READING_OPTIONS(reading), {"--quiet", VALUE_FLAG, &quiet}, {0}};
  const char *path;
  arguments_parse(arguments, options, "GRAPH", &path);
  const GraphFile file = graph_file_read(path, &reading);
  const Graph *graph = &file.graph;
  const Components components = graph_components(graph);
  Node largest = 0, isolated = 0;
  uint32_t max_degree = 0;
  for (size_t i = 0; i < components.count; i++) {
    largest = MAX(largest, components.at[i].nodes);
    isolated += components.at[i].nodes == 1;
  }
  for (Node node = 0; node < graph->node_count; node++)
    max_degree = MAX(max_degree, graph_degree(graph, node));
  const Graph split = file.zones.count ? graph_with_zones_split(graph, &file.zones, 1) : *graph;
  const Weight diameter = split.weighted ? most_weight_seen(&split) : most_hops_seen(graph);
  Output *output = output_open(NULL);
  output_printf(output, "format %s\n", file.format);
  print_fact(output, "nodes", graph->node_count, 0);
  print_fact(output, "edges", graph->edge_count, 0);
  print_fact(output, "components", components.count, 0);
  print_fact(output, "largest_component", largest, 0);
  print_fact(output, "isolated_nodes", isolated, 0);
  print_fact(output, "max_degree", max_degree, 0);
  print_fact(output, "diameter_at_least", diameter, file.decimals);
  print_fact(output, "loops_dropped", file.loops, 0);
  const uint64_t kept = file.has_ids ? open_edges_in(&file.listing) : graph->edge_count;
  print_fact(output, "repeats_dropped",
             file.entries + file.reverse_arcs - file.loops - file.closed_entries - kept, 0);
  if (file.closed_entries) print_fact(output, "closed_edges", file.closed_entries, 0);
  if (file.has_ids) print_fact(output, "parallel_edges", kept - graph->edge_count, 0);
  if (file.zones.count) print_fact(output, "zones", file.zones.count, 0);
  if (read_options_want_weights(&reading)) print_weights(output, &file);
  if (graph->directed) print_directions(output, graph);
  output_close(output);
  return 0;
}
