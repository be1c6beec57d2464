/* The kinds of graph that can be generated. Each maker fills in the recipe's results. */
#ifndef DYNDIST_MAKERS_H
#define DYNDIST_MAKERS_H

#include "engine/graph/graph.h"

/* Random streams; those below are the makers'. */
enum { WEIGHT_STREAM = 2, ONE_WAY_STREAM, STREET_STREAM };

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
  const Point *points; /* in the unit square; null unless weights follow from lengths */
  double radius;       /* the greatest length of an edge */
  bool has_main_roads;
} Recipe;

void make_grid(Recipe *recipe);
void make_geometric(Recipe *recipe);
void make_town(Recipe *recipe);
void make_random(Recipe *recipe);
void make_attachment(Recipe *recipe);

/* Of a grid's rows, or a town's. */
uint64_t recipe_width(const Recipe *recipe);

/* How many times as fast as others the edge is. */
double recipe_speed(const Recipe *recipe, Edge edge);

#endif
