/* Seeded graphs, written as PACE or, with weights or directions, DIMACS. Both keep isolated nodes.
 */
#include "engine/base/random.h"
#include "engine/graph/building.h"
#include "engine/io/graph_file.h"
#include "engine/io/weight_text.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"

#include <inttypes.h>
#include <math.h>

/* Random streams; those below are the makers'. */
enum { WEIGHT_STREAM = 2, ONE_WAY_STREAM };

typedef struct {
  double x, y;
  uint64_t cell;
} Point;

typedef struct {
  uint64_t nodes, width, seed;
  double degree;
  bool weighted, directed;
  uint64_t max_weight;
  int32_t decimals;
  double one_way; /* the share of such edges */
  Edges edges;
  const Point *points; /* of a geometric graph, with the greatest length of an edge */
  double radius;
} Recipe;

static void make_grid(Recipe *recipe) {
  const uint64_t width =
      recipe->width ? recipe->width : (uint64_t)ceil(sqrt((double)recipe->nodes));
  for (uint64_t node = 0; node < recipe->nodes; node++) {
    if ((node + 1) % width && node + 1 < recipe->nodes)
      PUSH(recipe->edges, (Edge){(Node)node, (Node)(node + 1)});
    if (width < recipe->nodes - node) PUSH(recipe->edges, (Edge){(Node)node, (Node)(node + width)});
  }
}

static int by_cell(const void *a, const void *b) {
  const Point *left = a, *right = b;
  return left->cell != right->cell ? ORDER(left->cell, right->cell) : ORDER(left->x, right->x);
}

static void join_near(Recipe *recipe, const Point *points, Node node, Node from, uint64_t last_cell,
                      double radius) {
  for (Node other = from; other < recipe->nodes && points[other].cell <= last_cell; other++) {
    const double dx = points[node].x - points[other].x, dy = points[node].y - points[other].y;
    if (dx * dx + dy * dy <= radius * radius) PUSH(recipe->edges, (Edge){node, other});
  }
}

/* Points in the unit square, joined within the radius that gives the mean degree. Sorted into cells
 * at least that wide, each is compared with its own row of cells and the next. */
static void make_geometric(Recipe *recipe) {
  const double radius = sqrt(recipe->degree / (M_PI * (double)recipe->nodes));
  const double fitting = MIN(1 / radius, sqrt((double)recipe->nodes));
  const uint64_t side = (uint64_t)MAX(1.0, fitting);
  Point *points = NEW(Point, recipe->nodes);
  for (uint64_t i = 0; i < recipe->nodes; i++) {
    const double x = random_fraction(recipe->seed, 0, i), y = random_fraction(recipe->seed, 1, i);
    /* A spare column on each side keeps a cell's neighbours from wrapping into another row. */
    points[i] =
        (Point){x, y, (uint64_t)(y * (double)side) * (side + 2) + (uint64_t)(x * (double)side) + 1};
  }
  qsort(points, recipe->nodes, sizeof *points, by_cell);
  recipe->points = points;
  recipe->radius = radius;
  for (Node node = 0, below = 0; node < recipe->nodes; node++) {
    const uint64_t cell = points[node].cell, under = cell + side + 2;
    while (below < recipe->nodes && points[below].cell < under - 1) below++;
    join_near(recipe, points, node, node + 1, cell + 1, radius);
    join_near(recipe, points, node, below, under + 1, radius);
  }
}

/* G(n, p), skipping over the pairs that get no edge. */
static void make_random(Recipe *recipe) {
  const double chance = recipe->degree / (double)MAX(recipe->nodes - 1, 1);
  uint64_t u = 1, v = 0;
  for (uint64_t draw = 0; chance > 0; draw++, v++) {
    const double skipped =
        chance >= 1 ? 0 : log1p(-random_fraction(recipe->seed, 0, draw)) / log1p(-chance);
    for (v += (uint64_t)MIN(skipped, 0x1p62); v >= u && u < recipe->nodes; u++) v -= u;
    if (u >= recipe->nodes) return;
    PUSH(recipe->edges, (Edge){(Node)v, (Node)u});
  }
}

/* Barabasi and Albert: an end of a random edge is a node drawn in proportion to its degree. */
static void make_attachment(Recipe *recipe) {
  Random random = {.seed = recipe->seed};
  const uint64_t links = (uint64_t)MAX(1.0, recipe->degree / 2 + 0.5);
  for (Node node = 1; node < recipe->nodes; node++) {
    const size_t earlier = recipe->edges.count;
    for (uint64_t link = 0; link < MIN(links, node); link++) {
      const uint64_t end = earlier ? random_below(&random, 2 * earlier) : 0;
      const Edge edge = earlier ? recipe->edges.at[end / 2] : (Edge){0, 0};
      PUSH(recipe->edges, (Edge){end % 2 ? edge.u : edge.v, node});
    }
  }
}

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
  const Weight units = length > 0 ? (Weight)ceil(length / recipe->radius * (double)most) : 1;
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
  static const char *const kinds[] = {"grid", "geometric", "random", "attachment", NULL};
  static void (*const makers[])(Recipe *) = {make_grid, make_geometric, make_random,
                                             make_attachment};
  Recipe recipe = {.nodes = 10000, .seed = 1, .degree = 8, .decimals = -1, .one_way = -1};
  const char *kind_name, *path = NULL;
  const Option options[] = {{"--nodes", VALUE_POSITIVE, &recipe.nodes},
                            {"--degree", VALUE_REAL, &recipe.degree},
                            {"--width", VALUE_POSITIVE, &recipe.width},
                            {"--weighted", VALUE_FLAG, &recipe.weighted},
                            {"--max-weight", VALUE_POSITIVE, &recipe.max_weight},
                            {"--decimals", VALUE_DECIMALS, &recipe.decimals},
                            {"--directed", VALUE_FLAG, &recipe.directed},
                            {"--one-way", VALUE_REAL, &recipe.one_way},
                            {"--seed", VALUE_COUNT, &recipe.seed},
                            {"-o", VALUE_TEXT, &path},
                            {0}};
  arguments_parse(arguments, options, "KIND", &kind_name);
  const size_t kind = arguments_choice("the kind of graph", kind_name, kinds);
  if (recipe.width && makers[kind] != make_grid) fail(STATUS_INVALID, "--width is for grids");
  complete_recipe(&recipe);
  recipe.degree = MIN(recipe.degree, (double)recipe.nodes);
  const double edges = makers[kind] == make_grid ? 0 : recipe.degree * (double)recipe.nodes / 2;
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
  return 0;
}
