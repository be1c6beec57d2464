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

static Text field_at(const Fields *row, size_t column) {
  return column < row->all.count ? row->all.at[column].text : text_of("");
}

/* What the sampled rows of data show. */
typedef struct {
  size_t width;
  uint64_t first_line;
  bool has_dictionaries, has_ways, has_one_way;
} Survey;

static Survey survey(const Reading *reading, const EdgeLayout *layout, Fields *fields,
                     size_t way_column) {
  Survey seen = {0};
  const SampleRows *rows = &reading->sample.rows;
  for (size_t i = 0; i < rows->count; i++) {
    const SampleRow *row = &rows->at[i];
    if (row->line <= layout->skipped_lines || !split_row(fields, row->text, layout->delimiter))
      continue;
    const size_t width = fields->all.count;
    const Way way = way_of_word(field_at(fields, way_column));
    if (!seen.first_line) seen.first_line = row->line;
    seen.width = MAX(seen.width, width);
    seen.has_dictionaries |= width > 2 && is_dictionary(field_at(fields, width - 1));
    seen.has_ways |= way != WAY_UNSAID;
    seen.has_one_way |= way == WAY_FORWARD || way == WAY_BACKWARD;
  }
  return seen;
}

static size_t likely_way_column(const TableHead *head) {
  const size_t type = head->names ? header_column(head->names, text_of("type")) : NO_COLUMN;
  if (type != NO_COLUMN) return head->unnamed + type;
  return head->ends[1] == head->ends[0] + 2 ? head->ends[0] + 1 : NO_COLUMN;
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
  const Text name = field_at(head->names, values->weight_column - head->unnamed);
  if (!layout->is_named && decimal_parse(name).fault == DECIMAL_NOT_FINITE)
    weight_require_number(reading->lines, layout->header->line, name, DECIMAL_NOT_FINITE);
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
                       .way_column = NO_COLUMN,
                       .picker.reading = reading,
                       .least_width = SIZE_MAX};
  Fields names = {0};
  TableHead head = layout_table_head(reading, layout, &names);
  const size_t way_column = likely_way_column(&head);
  if (reading->wants_weights || way_column != NO_COLUMN) {
    const Survey seen = survey(reading, layout, fields, way_column);
    reading->has_directions |= seen.has_one_way;
    if (reading->options->directed && seen.has_ways) values.way_column = way_column;
    head.width = MAX(head.width, seen.width);
    if (!head.line) head.line = seen.first_line;
    if (reading->wants_weights && seen.first_line && !seen.has_dictionaries)
      find_weights(&values, layout, &head);
    require_aligned_header(&values, &head, seen.width);
  }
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
  const Text next = field_at(row, values->weight_column + 1);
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

void values_read(EdgeValues *values, const Fields *row) {
  Reading *reading = values->reading;
  if (values->way_column != NO_COLUMN)
    reading_direct(reading, way_of_word(field_at(row, values->way_column)));
  if (!reading->wants_weights) return;
  if (values->weight_column == NO_COLUMN) {
    picker_take_dictionary(&values->picker, field_at(row, row->all.count - 1));
    return;
  }
  if (values->splitter) watch_for_split(values, row);
  reading_weigh(reading, field_at(row, values->weight_column));
}

void values_close(EdgeValues *values) { picker_finish(&values->picker); }
