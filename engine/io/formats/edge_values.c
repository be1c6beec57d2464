#include "engine/io/formats/edge_values.h"

#include "engine/io/formats/weight_column.h"

static size_t width_by(Fields *fields, Text row, char delimiter) {
  return fields_split(fields, row, delimiter) ? fields->all.count : 0;
}

/* As in "Bern Olten 67,5". */
static bool has_decimal_comma(Fields *fields, Text row, char delimiter) {
  return width_by(fields, row, ',') <= 2 && width_by(fields, row, delimiter) >= 3 &&
         text_looks_numeric(fields->all.at[fields->all.count - 1].text);
}

/* Between tabs a column may be empty or hold blanks, and the weight must not slip sideways. */
static bool has_tabbed_ends(Fields *fields, Text row, char delimiter) {
  return width_by(fields, row, delimiter) >= 3 && text_is_digits(fields->all.at[0].text) &&
         text_is_digits(fields->all.at[1].text);
}

static bool holds_of_later_rows(bool (*test)(Fields *, Text, char), const Sample *sample,
                                Fields *fields, char delimiter) {
  for (size_t row = sample->rows.count / 2; row < sample->rows.count; row++)
    if (!test(fields, sample->rows.at[row].text, delimiter)) return false;
  return true;
}

char values_delimiter(const Sample *sample, Fields *fields, char delimiter) {
  for (const char *other = "| "; delimiter == ',' && *other; other++)
    if (holds_of_later_rows(has_decimal_comma, sample, fields, *other)) return *other;
  const bool has_tabs = delimiter == BLANKS && !sample_is_konect(sample) &&
                        holds_of_later_rows(has_tabbed_ends, sample, fields, '\t');
  return (char)(has_tabs ? '\t' : delimiter);
}

/* What the sampled rows of data show. */
typedef struct {
  size_t width;
  uint64_t first_line;
  ColumnSet number_columns;
  bool has_dictionaries;
} Sampling;

static Sampling take_samples(const Reading *reading, const EdgeLayout *layout, Fields *fields) {
  Sampling seen = {0};
  const SampleRows *rows = &reading->sample.rows;
  for (size_t i = 0; i < rows->count; i++) {
    const SampleRow *row = &rows->at[i];
    if (row->line <= layout->skipped_lines || !split_row(fields, row->text, layout->delimiter))
      continue;
    const size_t width = fields->all.count;
    if (!seen.first_line) seen.first_line = row->line;
    seen.width = MAX(seen.width, width);
    seen.has_dictionaries |= width > 2 && is_dictionary(fields_at(fields, width - 1));
    for (size_t column = 0; column < width; column++) {
      const DecimalFault fault = decimal_parse(fields_at(fields, column)).fault;
      if (fault != DECIMAL_MALFORMED && fault != DECIMAL_EMPTY)
        seen.number_columns |= column_set(column);
    }
  }
  return seen;
}

static void find_weights(EdgeValues *values, const EdgeLayout *layout, const TableHead *head) {
  Reading *reading = values->reading;
  const char *wanted = reading->options->weight;
  values->weight_column = weight_column_find(reading, head);
  reading->weights.doubts_points = layout->delimiter == ';' || layout->delimiter == '\t';
  if (strchr(", ", layout->delimiter) && !(wanted && text_is_digits(text_of(wanted))))
    values->splitter = layout->delimiter;
  if (!layout->header || !head->names) return;
  values->named_width = head->unnamed + head->names->all.count;
  /* An edge whose weight is NA looks like a header. */
  const Text name = fields_at(head->names, values->weight_column - head->unnamed);
  if (!layout->is_named && decimal_parse(name).fault == DECIMAL_UNKNOWN)
    weight_require_number(reading->lines, layout->header->line, name, DECIMAL_UNKNOWN);
}

/* A name with a blank in it, such as travel time, shifts those after it. */
static void require_aligned_header(const EdgeValues *values, const TableHead *head, size_t width) {
  if (values->splitter == BLANKS && values->named_width > width &&
      values->weight_column > MAX(head->ends[0], head->ends[1]) + 1)
    lines_fail_at(values->reading->lines, head->line,
                  "the header has more words than the rows have fields; quote names that hold "
                  "blanks, or give --weight the column's number");
}

EdgeValues values_open(Reading *reading, const EdgeLayout *layout, Fields *fields) {
  EdgeValues values = {.reading = reading,
                       .weight_column = NO_COLUMN,
                       .id_column = NO_COLUMN,
                       .picker.reading = reading,
                       .least_width = SIZE_MAX};
  Fields names = {0};
  TableHead head = layout_table_head(reading, layout, &names);
  const Sampling seen = take_samples(reading, layout, fields);
  head.width = MAX(head.width, seen.width);
  if (!head.line) head.line = seen.first_line;
  const bool has_columns = seen.first_line && !seen.has_dictionaries;
  values.reads_dictionaries = !has_columns && (reading->wants_weights || reading->id_name);
  if (reading->id_name && has_columns) values.id_column = id_column_find(reading, &head);
  head.other_columns = column_set(values.id_column);
  /* A lone column is the weight, whatever it holds, so that its bad values are named. */
  if (head.names && head.width > 3 && !reading->options->reads_as_0_2)
    head.other_columns |= ~seen.number_columns;
  if (reading->wants_weights && has_columns) find_weights(&values, layout, &head);
  require_aligned_header(&values, &head, seen.width);
  values.ways = ways_open(reading, layout, &head, values.weight_column, fields);
  fields_release(&names);
  return values;
}

static _Noreturn void refuse_split_weight(const EdgeValues *values, uint64_t line) {
  lines_fail_at(values->reading->lines, line,
                "the row has too many fields, as if a %s split its weight; put such a weight in "
                "quotes, or give --weight %zu if that column holds all of it",
                values->splitter == ',' ? "comma" : "blank", values->weight_column + 1);
}

static void watch_for_split(EdgeValues *values, const Fields *row) {
  const size_t width = row->all.count;
  const Text next = fields_at(row, values->weight_column + 1);
  const uint64_t line = values->reading->lines->at.number;
  if (values->named_width) {
    if (width > values->named_width && text_looks_numeric(next)) refuse_split_weight(values, line);
    return;
  }
  values->least_width = MIN(values->least_width, width);
  const size_t digits = text_looks_numeric(next) ? strspn(next.at, "0123456789") : 0;
  if (width > values->split_width && (values->splitter == ',' ? digits > 0 : digits == 3)) {
    values->split_width = width;
    values->split_line = line;
  }
  if (values->split_width > values->least_width) refuse_split_weight(values, values->split_line);
}

static void read_weight_and_id(EdgeValues *values, Fields *row, size_t weight_column) {
  Reading *reading = values->reading;
  if (weight_column != NO_COLUMN) reading_weigh(reading, fields_at(row, weight_column));
  if (values->id_column < row->all.count)
    reading_name_edge(reading, reading_parse_id(reading, fields_text(row, values->id_column)));
}

/* The row gives an arc for each direction that it allows; without directions, the first only. */
static void read_costs(EdgeValues *values, Fields *row) {
  Reading *reading = values->reading;
  const EdgeWays *ways = &values->ways;
  const Edge edge = reading->edges.at[--reading->edges.count];
  uint32_t arcs = 0;
  for (Direction way = 0; way < DIRECTIONS; way++) {
    if ((arcs && (reading->drops_directions || edge.u == edge.v)) || !ways_allow(ways, row, way))
      continue;
    PUSH(reading->edges, way == OUTWARD ? edge : (Edge){edge.v, edge.u});
    if (reading->options->ids && !reading->id_name)
      reading_name_edge(reading, reading->file.entries);
    const bool is_cost = values->weight_column == ways->costs[OUTWARD];
    read_weight_and_id(values, row, is_cost ? ways->costs[way] : values->weight_column);
    arcs++;
  }
  reading->file.reverse_arcs += arcs > 1;
  reading->file.closed_entries += !arcs && edge.u != edge.v;
}

void values_read(EdgeValues *values, Fields *row) {
  if (values->splitter) watch_for_split(values, row);
  if (ways_have_costs(&values->ways)) {
    read_costs(values, row);
    return;
  }
  if (values->ways.column != NO_COLUMN) ways_direct(&values->ways, row);
  if (values->reads_dictionaries)
    picker_take_dictionary(&values->picker, fields_at(row, row->all.count - 1));
  else
    read_weight_and_id(values, row, values->weight_column);
}

void values_close(EdgeValues *values) {
  picker_finish(&values->picker);
  ways_close(&values->ways);
}
