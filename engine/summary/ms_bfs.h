/* Breadth-first search from MS_BFS_SOURCES sources at once, which only counts the pairs at each
 * distance. It follows Then and others, The More the Merrier (VLDB 2014).
 *
 * A node's row has a bit for each source that has reached it. At each level a row takes in the rows
 * of its neighbours, and the bits that it gains are that level's pairs. The sources are close to
 * each other, so they pass a node within a few dozen levels, and only then is its slice looked at.
 *
 * Levels write to two sets of rows in turn, and a slice that gained at one is read by all its
 * readers at the next. A slice that is passed over keeps an old copy in one set. That loses
 * nothing: both sets only grow, so filling it from that set again finds all that it found the last
 * time. */
#ifndef DYNDIST_MS_BFS_H
#define DYNDIST_MS_BFS_H

#include "engine/summary/runs.h"
#include "engine/summary/slices.h"
#include "engine/trees/bundle.h"

enum { MS_BFS_SOURCES = RUN_NODES };

typedef struct {
  _Alignas(64) uint64_t words[MS_BFS_SOURCES / 64];
} MsBfsRow;

/* One thread's; zeroed at first. Its first three arrays are all zeros between multi-source
 * searches. */
typedef struct {
  Bytes room;               /* for the two sets of rows */
  Indices bits;             /* by slice: how many are set */
  Words due;                /* a bitmap of slices */
  Indices listed, new_bits; /* one level's slices, and beside them their bits after it */
  Indices wet;              /* the slices with any bit */
  Words counts;             /* the last multi-source search's pairs, by distance */
} MsBfs;

static inline uint64_t ms_bfs_runs_for(uint64_t sources) {
  return (sources + MS_BFS_SOURCES - 1) / MS_BFS_SOURCES;
}

/* Searches from the layout's sources in run number `run`. Returns the arcs that it
 * scanned. */
uint64_t ms_bfs_run(MsBfs *ms_bfs, const Slices *slices, size_t run, Vectors vectors);

void ms_bfs_release(MsBfs *ms_bfs);

#endif
