#include "engine/io/formats/edge_counts.h"

static bool hold_lone_count(EdgeCounts *counts, Text text) {
  if (counts->count == 2 || (counts->line && !counts->stand_alone) ||
      !text_to_number(text, &counts->numbers[counts->count]))
    return false;
  counts->count++;
  counts->stand_alone = true;
  return true;
}

static bool hold_size_line(EdgeCounts *counts, const EdgeLayout *layout, const Fields *row) {
  const size_t width = row->all.count;
  const bool too_narrow = width <= MAX(layout->columns[0], layout->columns[1]);
  if (counts->line || width < 2 || width > 3 || (layout->is_settled && !too_narrow)) return false;
  for (size_t i = 0; i < width; i++) {
    const Text text = row->all.at[i].text;
    if (!text_to_number(text, &counts->numbers[i]) || *text.at == '0' ||
        counts->numbers[i] >= LABEL_BIT)
      return false;
  }
  /* Three numbers are a size only as Matrix Market writes one. */
  if (width == 3 && (counts->numbers[0] != counts->numbers[1] || counts->numbers[0] < 2))
    return false;
  counts->count = width;
  return true;
}

bool counts_hold_back(EdgeCounts *counts, const Reading *reading, const EdgeLayout *layout,
                      const Fields *row) {
  if (layout->header || reading->format == FORMAT_BIPARTITE) return false;
  const bool is_held = row->all.count == 1 ? hold_lone_count(counts, row->all.at[0].text)
                                           : hold_size_line(counts, layout, row);
  if (is_held && !counts->line) counts->line = reading->lines->at.number;
  return is_held;
}

typedef struct {
  uint64_t rows, nodes;
  Name least, greatest;
} Seen;

/* Nodes with no edge can be named only if the numbering's start is plain. */
static void add_isolated_nodes(Reading *reading, uint64_t line, const Seen *seen, uint64_t count) {
  if (seen->greatest > count || (seen->least == 0) == (seen->greatest == count)) return;
  reading_require_size(reading, line, count, 0);
  for (Name name = seen->least != 0, end = name + count; name < end; name++)
    reading_add_node(reading, name);
}

static bool fits_nodes(const Seen *seen, uint64_t nodes) {
  return seen->rows && (seen->nodes == nodes || (seen->greatest <= nodes && seen->nodes <= nodes));
}

static void settle_lone_counts(const EdgeCounts *counts, Reading *reading, const Seen *seen) {
  const uint64_t first = counts->numbers[0], last = counts->numbers[counts->count - 1];
  const bool has_both = counts->count == 2, nodes_fit = seen->rows && seen->nodes <= first;
  const bool edges_fit = last == seen->rows || (has_both && 2 * last == seen->rows);
  if (has_both ? !nodes_fit || !edges_fit : !nodes_fit && !edges_fit)
    lines_fail_at(reading->lines, counts->line,
                  "this looks like a count, but %" PRIu64 " edges on %" PRIu64
                  " nodes follow; is the file truncated? If not, remove the line",
                  seen->rows, seen->nodes);
  const bool counts_nodes = has_both || !edges_fit;
  reading_note(reading, "line %" PRIu64 " is read as the count of %s%s", counts->line,
               counts_nodes ? "nodes" : "edges",
               has_both                              ? ", and the next as that of edges"
               : counts_nodes && seen->nodes < first ? "; if it counts edges, some are missing"
                                                     : "");
  if (counts_nodes) add_isolated_nodes(reading, counts->line, seen, first);
}

static void settle_size_line(const EdgeCounts *counts, Reading *reading, const Seen *seen,
                             bool is_sure, bool is_narrower) {
  const uint64_t nodes = counts->numbers[0], edges = counts->numbers[counts->count - 1];
  const uint64_t rows = seen->rows;
  const bool nodes_fit = fits_nodes(seen, nodes);
  const bool counts_twice =
      (edges > nodes || is_narrower) && (edges == 2 * rows || 2 * edges == rows);
  if (is_sure || (nodes_fit && (edges == rows || counts_twice))) {
    reading_note(reading,
                 "line %" PRIu64 " is read as the counts of nodes and edges; if it is an edge, "
                 "give --columns 1,2",
                 counts->line);
    if (nodes_fit) add_isolated_nodes(reading, counts->line, seen, nodes);
    return;
  }
  if (nodes_fit && rows > 1 && ((edges > nodes + 1 && seen->greatest <= nodes) || is_narrower))
    lines_fail_at(reading->lines, counts->line,
                  "this looks like the counts of nodes and edges, but %" PRIu64
                  " edges follow; is the file truncated? Remove the line, or give --columns 1,2 "
                  "if it is an edge",
                  rows);
  const Node u = reading_add_node(reading, counts->numbers[0]);
  reading_add_edge(reading, u, reading_add_node(reading, counts->numbers[1]));
  reading->first_row_came_last = true;
  /* Of three numbers it is a loop, whose weight is of no account; of two it has none. */
  if (reading->wants_weights)
    reading_weigh_at(reading, counts->line, text_of(counts->count == 3 ? "0" : ""));
}

void counts_settle(const EdgeCounts *counts, Reading *reading, const EdgeLayout *layout,
                   uint64_t widths) {
  if (!counts->line) return;
  const Names *names = &reading->file.names;
  Seen seen = {reading->file.entries, names_count(names), NO_NAME, 0};
  for (Node node = 0; node < names_count(names); node++) {
    seen.least = MIN(seen.least, names_name(names, node));
    seen.greatest = MAX(seen.greatest, names_name(names, node));
  }
  if (counts->stand_alone)
    settle_lone_counts(counts, reading, &seen);
  else
    settle_size_line(counts, reading, &seen, layout->is_settled,
                     seen.rows && !(widths >> counts->count & 1));
}
