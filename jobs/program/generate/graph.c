/* Seeded graphs, written as PACE or, with weights or directions, DIMACS. Both keep isolated nodes.
 */
#include "engine/base/random.h"
#include "engine/graph/building.h"
#include "engine/io/graph_file.h"
#include "engine/io/weight_text.h"
#include "jobs/program/commands.h"
#include "jobs/program/generate/makers.h"
#include "jobs/program/output.h"

#include <inttypes.h>
#include <math.h>

static void write_graph(const Graph *graph, Output *output) {
  output_printf(output, "p tw %" PRIu32 " %" PRIu64 "\n", graph->node_count, graph->edge_count);
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      const Node head = graph_neighbours(graph, node)[slot];
      if (node < head) output_pair(output, 0, NULL, node + 1, head + 1);
    }
}

static Weight most_units(const Recipe *recipe) {
  return decimal_units((Decimal){.digits = recipe->max_weight}, (uint32_t)recipe->decimals);
}

/* From one unit up to the maximum: by length where the nodes are points, and else at random. */
static Weight weight_of(const Recipe *recipe, Edge edge) {
  const Weight most = most_units(recipe);
  if (!recipe->weighted) return 1;
  if (!recipe->points)
    return 1 + random_word(recipe->seed, WEIGHT_STREAM, pair_key(edge.u, edge.v)) % most;
  const Point a = recipe->points[edge.u], b = recipe->points[edge.v];
  const double length = sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
  const Weight units =
      length > 0 ? (Weight)ceil(length / recipe->radius / recipe_speed(recipe, edge) * (double)most)
                 : 1;
  return MIN(units, most);
}

static bool goes_from(const Recipe *recipe, Node tail, Node head) {
  if (!recipe->directed) return tail < head;
  const double draw =
      random_fraction(recipe->seed, ONE_WAY_STREAM, pair_key(MIN(tail, head), MAX(tail, head)));
  return draw >= recipe->one_way || (draw < recipe->one_way / 2) == (tail < head);
}

static void write_dimacs(Recipe *recipe, const Graph *graph, Output *output) {
  Edges *listed = &recipe->edges;
  listed->count = 0;
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      const Node head = graph_neighbours(graph, node)[slot];
      if (goes_from(recipe, node, head)) PUSH(*listed, (Edge){node, head});
    }
  /* Without the comment, arcs that all have their reverses would be read as undirected. */
  output_printf(output, "%s %" PRIu32 " %zu\n", recipe->directed ? "c directed\np sp" : "p edge",
                graph->node_count, listed->count);
  for (size_t i = 0; i < listed->count; i++) {
    const Node u = listed->at[i].u, v = listed->at[i].v;
    output_edge(output, recipe->directed ? 'a' : 'e', NULL, u + 1, v + 1,
                weight_of(recipe, (Edge){MIN(u, v), MAX(u, v)}), (uint32_t)recipe->decimals);
  }
}

static void write_coordinates(const Recipe *recipe, Output *output) {
  const uint64_t width = recipe_width(recipe);
  output_printf(output, "node,x,y\n");
  for (uint64_t node = 0; node < recipe->nodes; node++) {
    if (recipe->points)
      output_printf(output, "%" PRIu64 ",%.7f,%.7f\n", node + 1, recipe->points[node].x,
                    recipe->points[node].y);
    else
      output_printf(output, "%" PRIu64 ",%" PRIu64 ",%" PRIu64 "\n", node + 1, node % width,
                    node / width);
  }
  output_close(output);
}

/* An option that says how implies the one that says whether. */
static void complete_recipe(Recipe *recipe) {
  enum { USUAL_MAX_WEIGHT = 100 };
  recipe->weighted |= recipe->max_weight || recipe->decimals >= 0;
  recipe->directed |= recipe->one_way >= 0;
  if (recipe->one_way > 1) fail(STATUS_INVALID, "--one-way takes a share from 0 to 1");
  if (recipe->one_way < 0) recipe->one_way = 0.125;
  if (!recipe->max_weight) recipe->max_weight = USUAL_MAX_WEIGHT;
  recipe->decimals = MAX(recipe->decimals, 0);
}

int command_generate_graph(Arguments arguments, Invocation *job) {
  (void)job;
  static const char *const kinds[] = {"grid", "geometric", "town", "random", "attachment", NULL};
  static void (*const makers[])(Recipe *) = {make_grid, make_geometric, make_town, make_random,
                                             make_attachment};
  Recipe recipe = {.nodes = 10000, .seed = 1, .degree = 8, .decimals = -1, .one_way = -1};
  const char *kind_name, *path = "-", *coordinates_path = NULL;
  const Option options[] = {{"--nodes", VALUE_POSITIVE, &recipe.nodes},
                            {"--degree", VALUE_REAL, &recipe.degree},
                            {"--width", VALUE_POSITIVE, &recipe.width},
                            {"--weighted", VALUE_FLAG, &recipe.weighted},
                            {"--max-weight", VALUE_POSITIVE, &recipe.max_weight},
                            {"--decimals", VALUE_DECIMALS, &recipe.decimals},
                            {"--directed", VALUE_FLAG, &recipe.directed},
                            {"--one-way", VALUE_REAL, &recipe.one_way},
                            {"--seed", VALUE_COUNT, &recipe.seed},
                            {"--coordinates", VALUE_TEXT, &coordinates_path},
                            {"-o", VALUE_TEXT, &path},
                            {0}};
  arguments_parse(arguments, options, "KIND", &kind_name);
  const size_t kind = arguments_choice("the kind of graph", kind_name, kinds);
  if (recipe.width && makers[kind] != make_grid) fail(STATUS_INVALID, "--width is for grids");
  const bool is_on_grid = makers[kind] == make_grid || makers[kind] == make_town;
  if (coordinates_path && !is_on_grid && makers[kind] != make_geometric)
    fail(STATUS_INVALID, "--coordinates is for grids, geometric graphs and towns");
  require_distinct_files(
      NULL, 0, (NamedFile[]){{"the output", path}, {"--coordinates", coordinates_path}}, 2);
  complete_recipe(&recipe);
  recipe.degree = MIN(recipe.degree, (double)recipe.nodes);
  const double edges = is_on_grid ? 0 : recipe.degree * (double)recipe.nodes / 2;
  graph_require_size("generate", recipe.nodes, (uint64_t)MIN(edges, 0x1p63));
  makers[kind](&recipe);
  const Graph graph = graph_from_edges((Node)recipe.nodes, recipe.edges.at, recipe.edges.count,
                                       communicator_self(1));
  const uint64_t most_edges = MAX(graph.edge_count << recipe.directed, 1);
  if (recipe.weighted && most_units(&recipe) > MAX_TOTAL_WEIGHT / most_edges)
    fail(STATUS_INVALID,
         "the weights could add up " PAST_TOTAL_WEIGHT "; lower --max-weight or --decimals");
  Output *output = output_open(path);
  if (recipe.weighted || recipe.directed)
    write_dimacs(&recipe, &graph, output);
  else
    write_graph(&graph, output);
  output_close(output);
  if (coordinates_path) write_coordinates(&recipe, output_open(coordinates_path));
  return 0;
}
