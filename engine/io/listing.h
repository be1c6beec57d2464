/* A graph's edges one by one: parallel and closed ones too, with their ids and their weights as
 * they were written. */
#ifndef DYNDIST_LISTING_H
#define DYNDIST_LISTING_H

#include "engine/io/decimal.h"
#include "engine/io/names.h"

/* In a directed graph, one direction. */
typedef struct {
  Edge ends;
  Weight weight; /* NO_WEIGHT if it starts closed */
  Decimal written;
} ListedEdge;

/* An id may have several edges, and an edge two ids. */
typedef struct {
  Name id;
  uint32_t edge;  /* NO_EDGE for a row that gives none, like a loop's */
  Node first_end; /* in that row */
} EdgeName;

#define NO_EDGE UINT32_MAX

typedef struct {
  VECTOR(ListedEdge) edges;
  VECTOR(EdgeName) names;
} Listing;

/* Adds an edge, unless it is a loop; and its id, unless that is NO_NAME. */
void listing_add(Listing *listing, ListedEdge edge, Name id);

/* For a listing without directions, whose edges have at most one id each so far. Makes one edge of
 * two that are listed from opposite ends: first of those with the same id, then of those with the
 * same weight, and, if `takes_any`, of the rest. The lighter weight counts. */
void listing_merge_opposites(Listing *listing, bool takes_any);

void listing_release(Listing *listing);

#endif
