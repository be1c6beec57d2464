/* What each row is called, and the CSV file. */
#include "jobs/program/impact/findings.h"

#include "jobs/program/csv.h"

#include <inttypes.h>
#include <stdio.h>

size_t findings_name_fields(const Findings *f, const dyndist_impact_row *row, NameField *fields) {
  if (f->scenarios) {
    const bool is_known = row->closure < names_count(f->scenarios);
    const Name name = is_known ? names_name(f->scenarios, (Node)row->closure) : 0;
    *fields = (NameField){"scenario", names_label(f->scenarios, name), name};
    return 1;
  }
  size_t count = 0;
  if (f->subject == DYNDIST_SUBJECT_ID) fields[count++] = (NameField){"id", .number = row->id};
  fields[count++] =
      (NameField){f->subject == DYNDIST_SUBJECT_NODE ? "node" : "from", .number = row->from};
  if (f->subject != DYNDIST_SUBJECT_NODE) fields[count++] = (NameField){"to", .number = row->to};
  for (size_t i = 0; i < count; i++)
    fields[i].label = dyndist_node_label(f->oracle, fields[i].number);
  return count;
}

RowName findings_row_name(const Findings *f, const dyndist_impact_row *row) {
  enum { LONGEST = 40 };
  NameField fields[MOST_NAME_FIELDS];
  const size_t count = findings_name_fields(f, row, fields);
  const size_t first = fields->number == DYNDIST_NO_ID, end = count == 3 && !first ? 1 : count;
  RowName name = {""};
  for (const NameField *field = fields + first; field < fields + end; field++) {
    char *at = name.text + strlen(name.text);
    if (at > name.text) at = stpcpy(at, "\u2013");
    size_t length = field->label ? strnlen(field->label, LONGEST) : 0;
    while (length && ((unsigned char)field->label[length] & 0xc0) == 0x80) length--;
    if (field->label)
      snprintf(at, LONGEST + sizeof "\u2026", "%.*s%s", (int)length, field->label,
               field->label[length] ? "\u2026" : "");
    else
      snprintf(at, LONGEST, "%" PRIu64, field->number);
  }
  return name;
}

/* printf() would take most of the time for the zeros and whole numbers of a large table. */
static void append_figure(Output *output, double value, char end) {
  if (value >= 0 && value < 1e15 && value == (double)(uint64_t)value)
    append_number(&output->pending, (uint64_t)value);
  else
    output_printf(output, "%.*g", FIGURE_DIGITS, value);
  PUSH(output->pending, end);
}

void findings_write_table(const Findings *f, Output *output) {
  enum { ROWS_PER_FLUSH = 4096 };
  NameField fields[MOST_NAME_FIELDS];
  output_truncate(output, 0);
  for (size_t i = 0, count = findings_name_fields(f, &(dyndist_impact_row){0}, fields); i < count;
       i++)
    output_printf(output, "%s,", fields[i].key);
  output_printf(output, "extra_distance,longer_trips,lost_trips\n");
  for (size_t index = 0; index < f->study->closure_count; index++) {
    const dyndist_impact_row *row = &f->study->rows[index];
    for (size_t i = 0, count = findings_name_fields(f, row, fields); i < count; i++) {
      if (fields[i].label)
        csv_append_text(&output->pending, fields[i].label);
      else if (fields[i].number != DYNDIST_NO_ID)
        append_number(&output->pending, fields[i].number);
      PUSH(output->pending, ',');
    }
    append_figure(output, row->extra_distance, ',');
    append_figure(output, row->longer_trips, ',');
    append_figure(output, row->lost_trips, '\n');
    if (index % ROWS_PER_FLUSH == 0) output_flush(output);
  }
}
