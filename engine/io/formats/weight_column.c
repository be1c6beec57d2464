#include "engine/io/formats/weight_column.h"

#include <stdio.h>

size_t weight_column_named(const ReadOptions *options, const Fields *names, size_t unnamed) {
  const char *wanted = options->weight;
  uint64_t number;
  if (wanted && text_to_number(text_of(wanted), &number)) {
    if (!number) fail(STATUS_INVALID, "--weight counts columns from 1");
    return number - 1;
  }
  if (!names) return NO_COLUMN;
  size_t column = header_column_like(names, text_of(wanted ? wanted : "weight"));
  if (column == NO_COLUMN && !wanted) column = header_column_like(names, text_of("value"));
  return column == NO_COLUMN ? NO_COLUMN : unnamed + column;
}

static bool is_end(const TableHead *head, size_t column) {
  return column == head->ends[0] || column == head->ends[1];
}

/* Empty if it has none. */
static Text name_of(const TableHead *head, size_t column) {
  return head->names && column - head->unnamed < head->names->all.count
             ? head->names->all.at[column - head->unnamed].text
             : text_of("");
}

static _Noreturn void refuse(const Reading *reading, const TableHead *head, const char *cause) {
  Bytes list = {0};
  for (size_t column = 0; column < head->width && list.count < MESSAGE_SIZE; column++) {
    if (is_end(head, column)) continue;
    if (list.count) APPEND(list, ", ", 2);
    const Text name = name_of(head, column);
    if (text_is_empty(name))
      append_number(&list, column + 1);
    else
      fields_append_label(&list, text_copy(name).at);
  }
  Bytes shown = {0};
  text_append_utf8(&shown, text_in(&list));
  PUSH(shown, '\0');
  lines_fail_at(reading->lines, head->line, "%s; %s%s", cause,
                list.count ? "--weight can be " : "the rows hold only an edge's two ends",
                shown.at);
}

static bool is_free(const TableHead *head, size_t column) {
  const Text name = name_of(head, column);
  return column < head->width && !is_end(head, column) &&
         !(head->has_times && !text_is_empty(name) && header_names_index(name));
}

/* After the ends, or between them; or before them, if its name is not that of an index. */
static size_t usual_column(const TableHead *head) {
  const size_t first = MIN(head->ends[0], head->ends[1]), last = MAX(head->ends[0], head->ends[1]);
  for (size_t column = last; column < head->width; column++)
    if (is_free(head, column)) return column;
  for (size_t column = first; column < MIN(last, head->width); column++)
    if (is_free(head, column)) return column;
  const Text name = name_of(head, 0);
  const bool is_index = header_names_index(name) || text_ends_with(name, "id");
  return first == 1 && head->width == 3 && !is_index ? 0 : NO_COLUMN;
}

static size_t guess_column(const Reading *reading, const TableHead *head) {
  const size_t found = usual_column(head);
  if (found == NO_COLUMN || (head->has_no_usual_place && head->width > 3))
    refuse(reading, head, "no column is known to hold weights");
  if ((head->width > 3 || !found) && !sample_is_konect(&reading->sample)) {
    const Text name = name_of(head, found);
    reading_note(reading, "the weights are taken from column %zu%s%.*s; --weight picks another",
                 found + 1, text_is_empty(name) ? "" : ", ", TEXT_ARGS(name));
  }
  return found;
}

size_t weight_column_find(const Reading *reading, const TableHead *head) {
  const char *wanted = reading->options->weight;
  const size_t column = weight_column_named(reading->options, head->names, head->unnamed);
  if (column < head->width && !is_end(head, column)) return column;
  if (!wanted) return guess_column(reading, head);
  char cause[128];
  snprintf(cause, sizeof cause,
           is_end(head, column) ? "the column \"%.60s\" holds an end of the edge"
                                : "there is no column \"%.60s\"",
           wanted);
  refuse(reading, head, cause);
}
