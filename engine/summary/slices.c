#include "engine/summary/slices.h"

#include "engine/summary/runs.h"

enum { DEGREE_GRADES = 128 };

typedef struct {
  const History *history;
  Moment moment;
  Slices *slices;
  Nodes order;       /* of the nodes with an edge */
  RowNumber *row_of; /* by node */
  Nodes node_in;     /* by row; NO_NODE in a spare one */
  Indices widths;    /* by slice */
} Layout;

/* The degrees of one grade are within a quarter of each other. */
static size_t grade_of(uint32_t degree) {
  if (degree < 8) return degree;
  const int shift = 29 - __builtin_clz(degree);
  return 4 * (size_t)shift + (degree >> shift);
}

static void assign_rows(Layout *layout) {
  const ArcLists *lists = &layout->history->lists[INWARD];
  RowNumber next[DEGREE_GRADES] = {0};
  for (size_t i = 0; i < layout->order.count; i++) {
    const Node node = layout->order.at[i];
    uint32_t degree = 0;
    for (size_t slot = lists->starts[node]; slot < lists->starts[node + 1]; slot++)
      degree += lives_at(lists->arcs[slot].life, layout->moment);
    RowNumber *row = &next[grade_of(degree)];
    if (*row % SLICE_ROWS == 0) {
      *row = (RowNumber)PUSH(layout->widths, 0) * SLICE_ROWS;
      EXTEND(layout->node_in, (size_t)*row + SLICE_ROWS, 0xff);
    }
    uint32_t *width = &layout->widths.at[*row / SLICE_ROWS];
    *width = MAX(*width, degree);
    layout->node_in.at[*row] = node;
    layout->row_of[node] = (*row)++;
  }
}

static void list_tails(const Layout *layout, size_t slice) {
  const ArcLists *lists = &layout->history->lists[INWARD];
  Indices *tails = &layout->slices->tails;
  const size_t first = tails->count, end = first + (size_t)layout->widths.at[slice] * SLICE_ROWS;
  RESIZE(*tails, end);
  for (size_t row = slice * SLICE_ROWS; row < (slice + 1) * SLICE_ROWS; row++) {
    const Node node = layout->node_in.at[row];
    size_t at = first + row % SLICE_ROWS;
    const size_t last = node == NO_NODE ? 0 : lists->starts[node + 1];
    for (size_t slot = node == NO_NODE ? 0 : lists->starts[node]; slot < last; slot++) {
      if (!lives_at(lists->arcs[slot].life, layout->moment)) continue;
      tails->at[at] = layout->row_of[lists->arcs[slot].head];
      at += SLICE_ROWS;
    }
    for (; at < end; at += SLICE_ROWS) tails->at[at] = (RowNumber)row;
  }
}

/* `bitmap` is all zeros before and after. */
static void list_readers(const Layout *layout, size_t slice, uint64_t *bitmap) {
  const ArcLists *lists = &layout->history->lists[OUTWARD];
  Slices *slices = layout->slices;
  const size_t first = slices->readers.count;
  for (size_t row = slice * SLICE_ROWS; row < (slice + 1) * SLICE_ROWS; row++) {
    const Node node = layout->node_in.at[row];
    if (node == NO_NODE) break;
    for (size_t slot = lists->starts[node]; slot < lists->starts[node + 1]; slot++) {
      if (!lives_at(lists->arcs[slot].life, layout->moment)) continue;
      const size_t reader = layout->row_of[lists->arcs[slot].head] / SLICE_ROWS;
      if (!bitmap[reader / 64]) PUSH(slices->readers, (SliceSet){0, reader / 64});
      bitmap[reader / 64] |= UINT64_C(1) << reader % 64;
    }
  }
  for (size_t i = first; i < slices->readers.count; i++) {
    SliceSet *set = &slices->readers.at[i];
    set->bits = bitmap[set->word];
    bitmap[set->word] = 0;
  }
}

void slices_lay_out(Slices *slices, const History *history, Moment moment) {
  Layout layout = {history, moment, slices, .row_of = NEW(RowNumber, history->shape.node_count)};
  runs_cut(history, moment, &layout.order, &slices->sources);
  assign_rows(&layout);
  RESIZE(slices->arrivals, slices->sources.count);
  for (size_t i = 0; i < slices->sources.count; i++) {
    const Node source = slices->sources.at[i], arrival = arrival_in(history->shape, source);
    slices->sources.at[i] = layout.row_of[source];
    slices->arrivals.at[i] =
        layout.row_of[layout.node_in.at[layout.row_of[arrival]] == arrival ? arrival : source];
  }
  slices->tail_starts.count = slices->reader_starts.count = 0;
  slices->tails.count = slices->readers.count = 0;
  RESERVE(slices->tails, 0);
  PUSH(slices->tail_starts, 0);
  PUSH(slices->reader_starts, 0);
  RESERVE(slices->readers, 0);
  uint64_t *bitmap = NEW(uint64_t, layout.widths.count / 64 + 1);
  for (size_t slice = 0; slice < layout.widths.count; slice++) {
    list_tails(&layout, slice);
    list_readers(&layout, slice, bitmap);
    PUSH(slices->tail_starts, slices->tails.count);
    PUSH(slices->reader_starts, slices->readers.count);
  }
  release(bitmap);
  release(layout.row_of);
  RELEASE(layout.order);
  RELEASE(layout.node_in);
  RELEASE(layout.widths);
}

void slices_release(Slices *slices) {
  RELEASE(slices->tail_starts);
  RELEASE(slices->reader_starts);
  RELEASE(slices->tails);
  RELEASE(slices->readers);
  RELEASE(slices->sources);
  RELEASE(slices->arrivals);
}
