#include "engine/graph/sweep.h"
#include "engine/io/graph_file.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"

#include <inttypes.h>

/* Two sweeps from each of a few nodes. */
static Level diameter_at_least(const Graph *graph) {
  enum { STARTS = 2 };
  Sweep sweep = {0};
  Level longest = 0;
  for (uint64_t start = 0; graph->node_count && start < STARTS; start++) {
    Node node = (Node)(start * graph->node_count / STARTS);
    for (int leg = 0; leg < 2; leg++) {
      const size_t count = sweep_component(&sweep, graph, node, SIZE_MAX);
      node = sweep.visited.at[count - 1];
      longest = MAX(longest, sweep.level.at[node]);
    }
  }
  return longest;
}

int command_info(Arguments arguments, Job *job) {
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
  const struct {
    const char *key;
    uint64_t value;
  } facts[] = {{"nodes", graph->node_count},
               {"edges", graph->edge_count},
               {"components", components.count},
               {"largest_component", largest},
               {"isolated_nodes", isolated},
               {"max_degree", max_degree},
               {"diameter_at_least", diameter_at_least(graph)},
               {"loops_dropped", file.loops},
               {"repeats_dropped", file.entries - file.loops - graph->edge_count}};
  Output *output = output_open(NULL);
  output_printf(output, "format %s\n", file.format);
  for (size_t i = 0; i < LENGTH(facts); i++)
    output_printf(output, "%s %" PRIu64 "\n", facts[i].key, facts[i].value);
  output_close(output);
  return 0;
}
