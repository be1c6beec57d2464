/* Cuts a moment's nodes into runs of sources that are close to each other, since a multi-source
 * search takes the longer the wider its run is. O(n + m), and a few thousand arcs for each run. */
#ifndef DYNDIST_RUNS_H
#define DYNDIST_RUNS_H

#include "engine/summary/history.h"

enum { RUN_NODES = 512 };

/* The nodes that have an edge, component by component, the large ones first. `by_number` has each
 * one's in order, and `by_run` has the same so that every RUN_NODES of them are compact. */
void runs_cut(const History *history, Moment moment, Nodes *by_number, Nodes *by_run);

#endif
