#include "comm/methods/separators/editor.h"

#include "engine/shard/cells.h"
#include "engine/shard/splitting.h"

static Dissection *dissection_of(const Editor *editor) {
  return editor->executor->shard.dissection;
}

static SplitOrders own_orders(const Executor *executor, const SplitOrders *orders) {
  Job *jobs = NEW(Job, orders->count);
  for (size_t i = 0; i < orders->count; i++)
    jobs[i] = (Job){.cost = orders->at[i].price, .holder = NO_RANK};
  Schedule schedule = {0};
  partition_schedule(jobs, orders->count, executor->layout, &schedule);
  SplitOrders own = {0};
  for (size_t i = 0; i < schedule.count; i++)
    if (schedule.at[i].owner == executor->link.rank) PUSH(own, orders->at[schedule.at[i].job]);
  RELEASE(schedule);
  release(jobs);
  return own;
}

static void seek_separators(Editor *editor, const Graph *graph, const SplitOrders *orders) {
  Executor *executor = editor->executor;
  SplitOrders own = own_orders(executor, orders);
  Edits edits = {0};
  editor->message.count = 0;
  shard_split(&executor->shard, graph, own.at, own.count,
              message_add(&editor->message, own.count, sizeof(SplitReport)), &edits);
  PUT_VECTOR(&editor->message, edits);
  RELEASE(edits);
  RELEASE(own);
  link_all_gather(&executor->link, PAYLOAD_OF(editor->message), &editor->found);
}

static void note_report(Editor *editor, SplitReport report, const CellCounts *pending) {
  const Dissection *dissection = dissection_of(editor);
  const CellId cell = dissection_cell(dissection, report.place);
  const bool pays = split_plan_note(editor->plan, dissection, report, pending->counts.at[cell]);
  if (!dissection_is_split(dissection, cell)) return;
  policy_open(editor->policy, cell, pays, timeline_now(editor->executor->shard.timelines));
  editor->splits++;
}

bool editor_split(Editor *editor, const Graph *graph, const SplitOrders *orders,
                  const CellCounts *pending) {
  Executor *executor = editor->executor;
  const uint64_t splits = editor->splits;
  const Activity before = executor_switch(executor, ACTIVITY_SPLIT);
  seek_separators(editor, graph, orders);
  for (Rank rank = 0; rank < executor->link.ranks; rank++) {
    Reader reader = reader_of(inbox_from(&editor->found, rank));
    size_t count, edit_count;
    const SplitReport *reports = TAKE(&reader, SplitReport, &count);
    const Edit *edits = TAKE(&reader, Edit, &edit_count);
    for (size_t i = 0; i < edit_count; i++) cells_edit(&executor->shard, edits[i]);
    for (size_t i = 0; i < count; i++) note_report(editor, reports[i], pending);
  }
  RELEASE(editor->message);
  inbox_release(&editor->found);
  executor_switch(executor, before);
  return editor->splits > splits;
}

/* The node goes to a whole cell within this place. */
static void place_node(Editor *editor, Node node, Place near) {
  const Dissection *dissection = dissection_of(editor);
  if (dissection->places.at[node] != NOWHERE) return;
  CellId cell = dissection_cell(dissection, near);
  while (dissection_is_split(dissection, cell)) cell = dissection->cells.at[cell].halves;
  cells_edit(&editor->executor->shard,
             (Edit){EDIT_PLACE, dissection->cells.at[cell].place, node, 1});
  editor->plan->accounts.at[cell].nodes++;
}

static void place_ends(Editor *editor, Edge edge, bool must) {
  const Place *places = dissection_of(editor)->places.at;
  const Place near = MAX(places[edge.u], places[edge.v]);
  if (near == NOWHERE && !must) return;
  place_node(editor, edge.u, near);
  place_node(editor, edge.v, near);
}

/* The end with more edges is the likelier to get further ones. */
static void add_center(Editor *editor, const Graph *graph, CellId cell, Edge edge) {
  const Cell *shape = &dissection_of(editor)->cells.at[cell];
  uint32_t bundle = 0;
  while (bundle < shape->bundles.count &&
         roots_count(&shape->bundles.at[bundle]) == most_lanes_in(graph))
    bundle++;
  const Node center = graph_degree(graph, edge.v) > graph_degree(graph, edge.u) ? edge.v : edge.u;
  cells_edit(&editor->executor->shard, (Edit){EDIT_CENTER, shape->place, center, bundle});
  assert(dissection_crossed_by(dissection_of(editor), edge.u, edge.v) == NOWHERE);
}

static void admit_edge(Editor *editor, const Graph *graph, Edge edge) {
  const Dissection *dissection = dissection_of(editor);
  place_ends(editor, edge, true);
  const Place crossed = dissection_crossed_by(dissection, edge.u, edge.v);
  if (crossed == NOWHERE) return;
  const CellId cell = dissection_cell(dissection, crossed);
  if (split_plan_spare_centers(editor->plan, dissection, cell) > 0) {
    add_center(editor, graph, cell, edge);
    return;
  }
  split_plan_merge(editor->plan, dissection, cell);
  cells_edit(&editor->executor->shard, (Edit){.kind = EDIT_MERGE, .place = crossed});
  editor->merges++;
}

/* New nodes join a neighbour's cell. A chain of them may have been made from either end. */
void editor_admit(Editor *editor, const Graph *graph, const Edges *edges) {
  const Dissection *dissection = dissection_of(editor);
  if (!dissection_is_split(dissection, TOP_CELL)) return;
  for (size_t i = 0; i < edges->count; i++) place_ends(editor, edges->at[i], false);
  for (size_t i = edges->count; i-- > 0;) place_ends(editor, edges->at[i], false);
  for (size_t i = 0; i < edges->count && dissection_is_split(dissection, TOP_CELL); i++)
    admit_edge(editor, graph, edges->at[i]);
}
