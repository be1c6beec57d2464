#include "engine/io/formats/edge_ways.h"

static size_t column_named(const TableHead *head, Text name) {
  const size_t column = head->names ? header_column_like(head->names, name) : NO_COLUMN;
  return column == NO_COLUMN ? NO_COLUMN : head->unnamed + column;
}

/* The weights' own reverse comes first, as "reverse_cost_s" does beside "cost_s". */
static void find_costs(EdgeWays *ways, const TableHead *head, size_t weight_column) {
  const size_t forward[] = {weight_column, column_named(head, text_of("cost"))};
  Bytes name = {0};
  for (size_t i = 0; i < LENGTH(forward) && !ways_have_costs(ways); i++) {
    if (!head->names || forward[i] == NO_COLUMN) continue;
    const Text own = fields_at(head->names, forward[i] - head->unnamed);
    text_keep(&name, text_of("reverse_"));
    APPEND(name, own.at, text_length(own));
    ways->costs[OUTWARD] = forward[i];
    ways->costs[INWARD] = column_named(head, text_in(&name));
  }
  RELEASE(name);
}

/* A column of other values, such as compass points, tells nothing. One with both kinds is refused
 * at its first other value, unless the user has said how to read the rows. */
static bool tells_ways(const Reading *reading, const EdgeLayout *layout, Fields *fields,
                       size_t column, const WayColumn *code) {
  bool has_ways = false, has_others = false;
  for (size_t i = 0; i < reading->sample.rows.count; i++) {
    const SampleRow *row = &reading->sample.rows.at[i];
    if (row->line <= layout->skipped_lines || !split_row(fields, row->text, layout->delimiter))
      continue;
    *(way_in_column(code, fields_at(fields, column)) ? &has_ways : &has_others) = true;
  }
  if (has_others && reading->options->directed && code->code != TELLS_BY_WORD) return false;
  return has_ways || !code->may_mean_other;
}

static void find_column(EdgeWays *ways, const EdgeLayout *layout, const TableHead *head,
                        Fields *fields) {
  static const WayColumn between_ends = {"", TELLS_BY_WORD, true, WAY_UNSAID};
  const Reading *reading = ways->reading;
  for (size_t i = 0; head->names && i < head->names->all.count; i++) {
    const WayColumn *code = header_way_column(fields_at(head->names, i));
    const size_t column = head->unnamed + i;
    if (!code || (ways->code && ways->code < code) || column == head->ends[0] ||
        column == head->ends[1] ||
        (reading->options->reads_as_0_2 && code->code != TELLS_BY_WORD) ||
        !tells_ways(reading, layout, fields, column, code))
      continue;
    ways->column = column;
    ways->code = code;
  }
  if (ways->code || head->ends[1] != head->ends[0] + 2 ||
      !tells_ways(reading, layout, fields, head->ends[0] + 1, &between_ends))
    return;
  ways->column = head->ends[0] + 1;
  ways->code = &between_ends;
}

EdgeWays ways_open(Reading *reading, const EdgeLayout *layout, const TableHead *head,
                   size_t weight_column, Fields *fields) {
  EdgeWays ways = {.reading = reading, .column = NO_COLUMN, .costs = {NO_COLUMN, NO_COLUMN}};
  if (!reading->options->reads_as_0_2) find_costs(&ways, head, weight_column);
  if (!ways_have_costs(&ways) && !reading->drops_directions)
    find_column(&ways, layout, head, fields);
  ways.lists_both_ways = ways.code && strcmp(ways.code->name, "oneway") == 0 &&
                         (column_named(head, text_of("key")) != NO_COLUMN ||
                          column_named(head, text_of("reversed")) != NO_COLUMN);
  if (ways_have_costs(&ways) || ways.lists_both_ways) reading->directions = DECLARES_DIRECTIONS;
  return ways;
}

void ways_direct(EdgeWays *ways, const Fields *row) {
  Reading *reading = ways->reading;
  const Text value = fields_at(row, ways->column);
  const Way way = way_in_column(ways->code, value);
  if (!way && ways->code->code != TELLS_BY_WORD)
    lines_fail(reading->lines,
               "column %zu tells directions, but \"%.*s\" is none; mend the value or rename the "
               "column, or give --undirected",
               ways->column + 1, TEXT_ARGS(value));
  if (way == WAY_BOTH && ways->lists_both_ways)
    PUSH(ways->two_way_rows, reading->edges.count - 1);
  else
    reading_direct(reading, way);
}

bool ways_allow(const EdgeWays *ways, const Fields *row, Direction direction) {
  const Lines *lines = ways->reading->lines;
  const Text cost = fields_at(row, ways->costs[direction]);
  const DecimalFault fault = decimal_parse(cost).fault;
  if (fault != DECIMAL_NEGATIVE) weight_require_number(lines, lines->at.number, cost, fault);
  return fault != DECIMAL_NEGATIVE;
}

void ways_close(EdgeWays *ways) {
  Reading *reading = ways->reading;
  const Words *rows = &ways->two_way_rows;
  Table listed = {0};
  for (size_t i = 0; i < rows->count; i++) {
    const Edge edge = reading->edges.at[rows->at[i]];
    table_put(&listed, pair_key(edge.u, edge.v), 0);
  }
  for (size_t i = 0; i < rows->count; i++) {
    const Edge edge = reading->edges.at[rows->at[i]];
    if (table_get(&listed, pair_key(edge.v, edge.u)) == TABLE_ABSENT)
      reading_join_both_ways(reading, rows->at[i], rows->at[i] + 1);
  }
  table_release(&listed);
  RELEASE(ways->two_way_rows);
}
