/* Where a path may begin or end in a core (engine/core/core.h): at one of its nodes, or at any of a
 * removed node's exits. */
#ifndef DYNDIST_EXITS_H
#define DYNDIST_EXITS_H

#include "engine/graph/graph.h"

enum { MOST_EXITS = 4 };

typedef struct {
  Node node;       /* of the core */
  Node origin;     /* the removed one */
  Weight distance; /* between the two, or NO_WEIGHT */
} Exit;

/* A node of the core; or, with the top bit, some exits in a row of a table: their count less one,
 * and the position of the first. NO_NODE stands for an unknown node. */
typedef uint32_t End;

enum { END_POSITION_BITS = 28, END_POSITIONS = 1 << END_POSITION_BITS };
#define FIRST_REMOVED_END (UINT32_C(1) << 31)

static inline End end_of_exits(size_t position, uint32_t count) {
  return FIRST_REMOVED_END | (count - 1) << END_POSITION_BITS | (uint32_t)position;
}

static inline bool end_is_removed(End end) { return end >= FIRST_REMOVED_END; }

/* By direction: with the distances from their origins, and to them. */
typedef struct {
  const Exit *at[DIRECTIONS];
  bool has_shortcuts; /* without them, every probe's ends are nodes of the core */
} ExitTable;

typedef struct {
  const Exit *at;
  uint32_t count;
} Exits;

static inline Exits exits_of_removed(ExitTable table, End end, Direction direction) {
  return (Exits){table.at[direction] + end % END_POSITIONS,
                 (end - FIRST_REMOVED_END) / END_POSITIONS + 1};
}

/* A node of the core is its own exit, which is kept in `own`. */
static inline Exits exits_of(ExitTable table, End end, Direction direction, Exit *own) {
  *own = (Exit){end, end, 0};
  return end_is_removed(end) ? exits_of_removed(table, end, direction) : (Exits){own, 1};
}

/* Unless this is inlined by force, GCC finds that it has no effect and drops the call. */
__attribute__((always_inline)) static inline void exits_prefetch(ExitTable table, End end,
                                                                 Direction direction) {
  const Exits exits = exits_of_removed(table, MAX(end, FIRST_REMOVED_END), direction);
  __builtin_prefetch(exits.at);
  __builtin_prefetch(exits.at + exits.count - 1);
}

/* The node that the end stands for. */
static inline Node end_origin(ExitTable table, End end) {
  return end_is_removed(end) ? table.at[OUTWARD][end % END_POSITIONS].origin : end;
}

/* A node of the core that is close to it. */
static inline Node end_near_node(ExitTable table, End end) {
  return end_is_removed(end) ? table.at[OUTWARD][end % END_POSITIONS].node : end;
}

#endif
