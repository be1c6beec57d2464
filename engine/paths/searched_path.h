/* The first path, by a search from both ends. */
#ifndef DYNDIST_SEARCHED_PATH_H
#define DYNDIST_SEARCHED_PATH_H

#include "engine/graph/dijkstra.h"
#include "engine/graph/search.h"
#include "engine/paths/core_path.h"

/* Returns the distance if it is less than `limit`, and then appends the path; else NO_LEVEL. */
Level search_path(Search *search, Tight *tight, const Graph *graph, Edge ends, Level limit,
                  Nodes *path);

/* The same in a weighted graph, with NO_WEIGHT if there is none. */
Weight dijkstra_path(DijkstraPair *pair, Tight *tight, const PathQuery *query, Nodes *path);

#endif
