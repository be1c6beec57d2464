/* Edge lists: two columns of numbers or labels, among any others. */
#include "engine/io/formats/edge_traps.h"
#include "engine/io/formats/readers.h"

/* A first row of two or three whole numbers, held back until the rest shows if it is a size line.
 */
typedef struct {
  uint64_t line; /* 0 if there is none */
  uint64_t numbers[3];
  size_t width;
} FirstRow;

typedef struct {
  Reading *reading;
  Fields fields;
  EdgeLayout layout;
  EdgeTraps traps;
  FirstRow first;
  Bytes label;
  Name least, greatest;
  char plain_separator; /* after the first number of the last row of two fields */
} EdgeList;

static inline Node node_of(EdgeList *list, Name name) {
  Names *names = &list->reading->file.names;
  const Node known = names_find(names, name);
  if (known != NO_NODE) return known;
  if (name >= LABEL_BIT)
    traps_see_new_label(&list->traps, names, name, list->reading->lines->at.number);
  list->least = MIN(list->least, name);
  list->greatest = MAX(list->greatest, name);
  return reading_add_node(list->reading, name);
}

static inline Node read_end(EdgeList *list, size_t end, Text row) {
  Reading *reading = list->reading;
  const size_t column = list->layout.columns[end];
  if (column >= list->fields.all.count || text_is_empty(list->fields.all.at[column].text))
    lines_fail(reading->lines, "an edge needs a node in column %zu, but the line is \"%.*s\"",
               column + 1, TEXT_ARGS(row));
  Text text = fields_text(&list->fields, column);
  if (reading->format == FORMAT_BIPARTITE) {
    list->label.count = 0;
    PUSH(list->label, end ? 'R' : 'L');
    APPEND(list->label, text.at, text_length(text));
    text = (Text){list->label.at, list->label.at + list->label.count};
  }
  return node_of(list, names_parse(&reading->file.names, text, true));
}

static bool holds_back(EdgeList *list) {
  const Reading *reading = list->reading;
  FirstRow *first = &list->first;
  first->width = list->fields.all.count;
  if (first->width < 2 || first->width > 3 || reading->format == FORMAT_BIPARTITE) return false;
  const bool too_narrow = first->width <= MAX(list->layout.columns[0], list->layout.columns[1]);
  if (list->layout.header || (list->layout.is_chosen && !too_narrow)) return false;
  for (size_t i = 0; i < first->width; i++) {
    const Text text = list->fields.all.at[i].text;
    if (!text_to_number(text, &first->numbers[i]) || *text.at == '0' ||
        first->numbers[i] >= LABEL_BIT)
      return false;
  }
  /* Three numbers are a size only as Matrix Market writes one. */
  if (first->width == 3 && (first->numbers[0] != first->numbers[1] || first->numbers[0] < 2))
    return false;
  first->line = reading->lines->at.number;
  return true;
}

/* Nodes with no edge can be named only if the numbering's start is plain. */
static void add_isolated_nodes(EdgeList *list, uint64_t count) {
  if (list->least != 0 && list->greatest != count) return;
  if (list->least == 0 && list->greatest == count) return;
  reading_require_size(list->reading, list->first.line, count, 0);
  for (Name name = list->least != 0, end = name + count; name < end; name++) node_of(list, name);
}

static void settle_first_row(EdgeList *list) {
  Reading *reading = list->reading;
  const FirstRow *first = &list->first;
  const uint64_t nodes = first->numbers[0], edges = first->numbers[first->width - 1];
  const uint64_t rows = reading->file.entries, seen = names_count(&reading->file.names);
  const bool nodes_fit = rows && (seen == nodes || (list->greatest <= nodes && seen <= nodes));
  const bool is_narrower = rows && !(list->traps.widths >> first->width & 1);
  const bool counts_twice =
      (edges > nodes || is_narrower) && (edges == 2 * rows || 2 * edges == rows);
  if (list->layout.is_chosen || (nodes_fit && (edges == rows || counts_twice))) {
    reading_note(reading,
                 "line %" PRIu64 " is read as the counts of nodes and edges; if it is an edge, "
                 "give --columns 1,2",
                 first->line);
    if (nodes_fit && list->greatest <= nodes) add_isolated_nodes(list, nodes);
    return;
  }
  if (nodes_fit && rows > 1 && ((edges > nodes + 1 && list->greatest <= nodes) || is_narrower))
    lines_fail_at(reading->lines, first->line,
                  "this looks like the counts of nodes and edges, but %" PRIu64
                  " edges follow; is the file "
                  "truncated? Remove the line, or give --columns 1,2 if it is an edge",
                  rows);
  const Node u = node_of(list, first->numbers[0]);
  reading_add_edge(reading, u, node_of(list, first->numbers[1]));
}

/* With labels, a header that has unusual names cannot be told from an edge. */
static void doubt_first_edge(const EdgeList *list) {
  const Reading *reading = list->reading;
  if (list->layout.is_chosen || list->layout.header || reading->edges.count < 3 ||
      reading->format == FORMAT_BIPARTITE || names_name(&reading->file.names, 0) < LABEL_BIT)
    return;
  for (size_t i = 1; i < reading->edges.count; i++)
    if (MIN(reading->edges.at[i].u, reading->edges.at[i].v) <= reading->edges.at[0].v) return;
  reading_note(reading,
               "line %" PRIu64
               " is read as an edge, though its nodes occur nowhere else; if it is a "
               "header, give its two names with --columns",
               list->traps.first_line);
}

static bool repeats_header(const EdgeLayout *layout, Text row) {
  return layout->header && text_length(row) == text_length(layout->header->text) &&
         memcmp(row.at, layout->header->text.at, text_length(row)) == 0;
}

static void read_row(EdgeList *list, Text line) {
  Reading *reading = list->reading;
  const Lines *lines = reading->lines;
  const Text row = text_trim(line);
  if (lines->at.number <= list->layout.skipped_lines || repeats_header(&list->layout, row)) return;
  if (line_is_skipped(row)) {
    traps_see_comment(&list->traps, reading, row);
    return;
  }
  /* Under a header, a leading tab is an empty column; elsewhere it is a stray blank. */
  if (!split_row(&list->fields, list->layout.header ? line : row, list->layout.delimiter))
    lines_fail(lines, "a quote is not closed, or text follows it, in \"%.*s\"", TEXT_ARGS(row));
  if (!list->traps.rows && !list->first.line && holds_back(list)) return;
  const Node u = read_end(list, 0, row);
  reading_add_edge(reading, u, read_end(list, 1, row));
  traps_see_row(&list->traps, &list->fields, lines->at.number);
  if (list->fields.all.count == 2 && list->layout.columns[0] == 0 &&
      reading->format == FORMAT_EDGES)
    list->plain_separator = row.at[strspn(row.at, "0123456789")];
}

/* After one row of two fields, the traps have nothing to learn from more like it. */
static inline bool read_plain_row(EdgeList *list, Text line) {
  Name u, v;
  const char separator = list->plain_separator;
  const bool is_delimiter = separator == list->layout.delimiter ||
                            (separator == '\t' && list->layout.delimiter == BLANKS);
  if (!is_delimiter || !text_is_plain_pair(line, separator, &u, &v)) return false;
  const Node first = node_of(list, u);
  reading_add_edge(list->reading, first, node_of(list, v));
  return true;
}

void read_edge_list(Reading *reading) {
  traps_check_start(reading);
  EdgeList list = {.reading = reading, .least = NO_NAME};
  list.layout = detect_edge_layout(reading, &list.fields);
  traps_init(&list.traps);
  for (Text line; lines_next(reading->lines, &line);)
    if (!read_plain_row(&list, line)) read_row(&list, line);
  if (list.first.line) settle_first_row(&list);
  traps_check_end(&list.traps, reading, &list.layout);
  doubt_first_edge(&list);
  reading->has_weights = list.traps.widths >> 3 && list.layout.columns[1] == 1;
  reading->has_directions =
      sample_declares(&reading->sample, "directed") || sample_declares(&reading->sample, "asym");
  if (list.layout.columns[1] != 1 && list.traps.widths >> 3)
    reading_note(reading,
                 "the edges are columns %zu and %zu; weights and other columns are ignored",
                 list.layout.columns[0] + 1, list.layout.columns[1] + 1);
  if (!reading->file.entries) reading_note(reading, "it lists no edges");
  RELEASE(list.fields.all);
}
