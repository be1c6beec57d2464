#include "comm/methods/separators/editor.h"

#include "comm/coordinator/window.h"

void editor_apply(Editor *editor, Edit edit) {
  dissection_apply(editor->dissection, edit);
  PUSH(editor->unsent, edit);
}

void editor_send(Editor *editor) {
  if (!editor->unsent.count) return;
  exchange_begin(editor->exchange, REQUEST_EDIT);
  PUT_VECTOR(&editor->exchange->common, editor->unsent);
  exchange_finish(editor->exchange);
  RELEASE(editor->unsent);
}

/* A worker has a slice of a window's probes, with their sums and the orders of its passes. */
static Prospect prospect_of(const Exchange *exchange, Rank rank) {
  enum { WORKING_BYTES = 36, STORED_BYTES = 32, STORED_WINDOWS = 4, LONG_SLICE = 3 << 19 };
  const Dispatch *dispatch = &exchange->dispatch;
  if (!exchange->deals_lots)
    return (Prospect){(uint64_t)WORKING_BYTES * LARGEST_WINDOW, MOST_LANES, false};
  if (dispatch_is_depot(dispatch, rank))
    return (Prospect){(uint64_t)STORED_BYTES * DEALT_WINDOW * STORED_WINDOWS, 0, true};
  if (!rank || dispatch_is_clerk(dispatch, rank)) return (Prospect){.is_often_idle = true};
  return (Prospect){(uint64_t)WORKING_BYTES * LONG_SLICE, MOST_LANES, true};
}

/* The dearest come first, for the sake of a rank's threads too. */
static void put_orders(Exchange *exchange, const SplitOrders *orders, Chore *chores) {
  double *loads = NEW(double, exchange->ranks);
  partition_schedule(chores, orders->count, loads, exchange->ranks);
  SplitOrders own = {0};
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    own.count = 0;
    for (size_t i = 0; i < orders->count; i++)
      if (chores[i].owner == rank) PUSH(own, orders->at[chores[i].item]);
    PUT_VECTOR(&exchange->personal[rank], own);
    const Prospect prospect = prospect_of(exchange, rank);
    PUT_ONE(&exchange->personal[rank], prospect);
  }
  RELEASE(own);
  release(loads);
}

void editor_foretell_trees(Editor *editor) {
  exchange_begin(editor->exchange, REQUEST_SPLIT);
  put_orders(editor->exchange, &(SplitOrders){0}, NULL);
  exchange_finish(editor->exchange);
}

static void ask_shards(Editor *editor, const SplitOrders *orders, SplitReports *reports,
                       Edits *edits) {
  Exchange *exchange = editor->exchange;
  Chore *chores = NEW(Chore, orders->count);
  for (uint32_t i = 0; i < orders->count; i++)
    chores[i] = (Chore){.item = i, .cost = orders->at[i].price, .holder = NO_RANK};
  editor_send(editor);
  exchange_expect(exchange, partition_total(chores, orders->count), orders->count);
  exchange_begin(exchange, REQUEST_SPLIT);
  put_orders(exchange, orders, chores);
  release(chores);
  exchange_finish(exchange);
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    TAKE_VECTOR(&exchange->readers[rank], *reports);
    TAKE_VECTOR(&exchange->readers[rank], *edits);
  }
}

void editor_seek_separators(Editor *editor, const SplitOrders *orders, SplitReports *reports,
                            Edits *edits) {
  SplitOrders rest = {0};
  for (const SplitOrder *order = orders->at; order < orders->at + orders->count; order++) {
    const Scouting *known = atlas_look_up(&editor->atlas, *order);
    if (!known && scouting_serves(editor->scouting, *order)) known = editor->scouting;
    if (known) {
      PUSH(*reports, known->report);
      APPEND(*edits, known->edits.at, known->edits.count);
    } else {
      PUSH(rest, *order);
    }
  }
  if (rest.count) ask_shards(editor, &rest, reports, edits);
  RELEASE(rest);
}

static void arrive(Editor *editor, Node node, Place place) {
  editor_apply(editor, (Edit){EDIT_PLACE, place, node, 1});
  PUSH(editor->arrivals,
       (Arrival){timeline_now(exchange_timeline(editor->exchange, TIMELINE_GRAPH)), node, place});
}

CellId editor_settle(Editor *editor, Node node, Node neighbour, uint64_t *count) {
  const Dissection *dissection = editor->dissection;
  const Graph *graph = timeline_present(exchange_timeline(editor->exchange, TIMELINE_GRAPH));
  CellId cell = dissection_cell(dissection, dissection->places.at[neighbour]);
  while (dissection_is_split(dissection, cell)) cell = dissection->cells.at[cell].halves;
  const Place place = dissection->cells.at[cell].place;
  size_t next = editor->arrivals.count;
  for (arrive(editor, node, place); next < editor->arrivals.count; next++, ++*count) {
    const Neighbours list = graph_list(graph, editor->arrivals.at[next].node);
    for (uint32_t slot = 0; slot < list.degree; slot++)
      if (dissection->places.at[list.heads[slot]] == NOWHERE)
        arrive(editor, list.heads[slot], place);
  }
  return cell;
}

/* The end with more edges is the likelier to get further ones. */
void editor_promote(Editor *editor, CellId cell, Node u, Node v) {
  const Graph *graph = timeline_present(exchange_timeline(editor->exchange, TIMELINE_GRAPH));
  const Cell *shape = &editor->dissection->cells.at[cell];
  uint32_t bundle = 0;
  while (bundle < shape->bundles.count &&
         roots_count(&shape->bundles.at[bundle]) == most_lanes_in(graph))
    bundle++;
  const Node center = graph_degree(graph, v) > graph_degree(graph, u) ? v : u;
  editor_apply(editor, (Edit){EDIT_CENTER, shape->place, center, bundle});
  assert(dissection_crossed_by(editor->dissection, u, v) == NOWHERE);
}
