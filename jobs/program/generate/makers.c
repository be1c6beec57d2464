#include "jobs/program/generate/makers.h"

#include "engine/base/random.h"

#include <math.h>

uint64_t recipe_width(const Recipe *recipe) {
  return recipe->width ? recipe->width : (uint64_t)ceil(sqrt((double)recipe->nodes));
}

void make_grid(Recipe *recipe) {
  const uint64_t width = recipe_width(recipe);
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
void make_geometric(Recipe *recipe) {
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
void make_random(Recipe *recipe) {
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
void make_attachment(Recipe *recipe) {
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

enum { MAIN_ROAD_GAP = 12 };

/* Whether an edge of a town's grid, from its lesser end, lies on one of the lines so far apart. */
static bool is_on_line(const Recipe *recipe, Edge edge, uint64_t gap) {
  const uint64_t width = recipe_width(recipe);
  return (edge.v - edge.u == width ? edge.u % width : edge.u / width) % gap == MAIN_ROAD_GAP / 2;
}

double recipe_speed(const Recipe *recipe, Edge edge) {
  return recipe->has_main_roads && is_on_line(recipe, edge, MAIN_ROAD_GAP) ? 2.5 : 1;
}

/* A smooth wave of period 1, from -1 to 1. sin() would round otherwise on other machines. */
static double wave(double x) {
  const double phase = 2 * (x - floor(x)) - 1;
  return 4 * phase * (1 - fabs(phase));
}

/* A bent grid with gaps, faster main roads, and a river that every other one of those crosses. */
void make_town(Recipe *recipe) {
  const double gaps = 0.22, jitter = 0.55, bend = 0.025, half_river = 0.018;
  const uint64_t width = recipe_width(recipe), seed = recipe->seed;
  const double block = 0.9 / (double)width;
  Point *points = NEW(Point, recipe->nodes);
  for (uint64_t i = 0; i < recipe->nodes; i++) {
    const uint64_t row = i / width;
    const double x = ((double)(i % width) + jitter * random_fraction(seed, 0, i)) * block,
                 y = ((double)row + jitter * random_fraction(seed, 1, i)) * block;
    const bool is_north = y > 0.45 + 0.1 * wave(1.1 * x);
    points[i] = (Point){
        0.05 + x + bend * wave(1.3 * y),
        0.05 + y + bend * wave(0.9 * x + 0.3) + (is_north ? half_river : -half_river), is_north};
  }
  make_grid(recipe);
  size_t kept = 0;
  for (size_t i = 0; i < recipe->edges.count; i++) {
    const Edge edge = recipe->edges.at[i];
    const bool stays =
        points[edge.u].cell != points[edge.v].cell
            ? edge.v - edge.u == width && is_on_line(recipe, edge, 2 * (uint64_t)MAIN_ROAD_GAP)
            : is_on_line(recipe, edge, MAIN_ROAD_GAP) ||
                  random_fraction(seed, STREET_STREAM, i) >= gaps;
    if (stays) recipe->edges.at[kept++] = edge;
  }
  recipe->edges.count = kept;
  recipe->points = points;
  recipe->radius = 2 * block;
  recipe->has_main_roads = true;
}
