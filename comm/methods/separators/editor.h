/* Changes rank 0's dissection, and passes the edits on to the other ranks. */
#ifndef DYNDIST_EDITOR_H
#define DYNDIST_EDITOR_H

#include "comm/methods/separators/atlas.h"
#include "engine/separators/split_plan.h"

/* From `time` on, a node that was nowhere is at `place`. */
typedef struct {
  Time time;
  Node node;
  Place place;
} Arrival;

typedef struct {
  Exchange *exchange;
  Dissection *dissection;
  const Scouting *scouting; /* of the top cell, beside a profile */
  Atlas atlas;
  Edits unsent;
  VECTOR(Arrival) arrivals; /* since the last window */
} Editor;

void editor_apply(Editor *editor, Edit edit);
void editor_send(Editor *editor);

/* Has the ranks set aside memory for their first trees, as the first split otherwise does. */
void editor_foretell_trees(Editor *editor);

/* Has the shards, which must be current, seek separators. Changes nothing yet: appends a report for
 * each order, and the edits that would carry them out. */
typedef VECTOR(SplitReport) SplitReports;
void editor_seek_separators(Editor *editor, const SplitOrders *orders, SplitReports *reports,
                            Edits *edits);

/* An edge has just joined `node`, which is nowhere, to a placed neighbour. Its whole component
 * moves to a whole cell beside that one. Returns the cell, and adds their number to `count`. */
CellId editor_settle(Editor *editor, Node node, Node neighbour, uint64_t *count);

/* Makes an end of an edge that crosses the cell's separator a center of it. */
void editor_promote(Editor *editor, CellId cell, Node u, Node v);

#endif
