#include "engine/io/formats/weight_column.h"

#include <stdio.h>

static size_t column_called(const char *wanted, const Fields *names, size_t unnamed) {
  uint64_t number;
  if (text_to_number(text_of(wanted), &number)) {
    if (!number) fail(STATUS_INVALID, "--weight and --ids count columns from 1");
    return number - 1;
  }
  const size_t column = names ? header_column_like(names, text_of(wanted)) : NO_COLUMN;
  return column == NO_COLUMN ? NO_COLUMN : unnamed + column;
}

size_t weight_column_named(const ReadOptions *options, const Fields *names, size_t unnamed) {
  if (options->weight) return column_called(options->weight, names, unnamed);
  size_t column = column_called("weight", names, unnamed);
  if (column == NO_COLUMN) column = column_called("value", names, unnamed);
  const bool is_pgrouting =
      !options->reads_as_0_2 && column_called("reverse_cost", names, unnamed) != NO_COLUMN;
  return column == NO_COLUMN && is_pgrouting ? column_called("cost", names, unnamed) : column;
}

size_t id_column_named(const Reading *reading, const Fields *names, size_t unnamed) {
  return reading->id_name ? column_called(reading->id_name, names, unnamed) : NO_COLUMN;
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

static _Noreturn void refuse(const Reading *reading, const TableHead *head, const char *cause,
                             const char *option) {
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
  if (!list.count)
    lines_fail_at(reading->lines, head->line, "%s; the rows hold only an edge's two ends", cause);
  lines_fail_at(reading->lines, head->line, "%s; %s can be %s", cause, option, shown.at);
}

static bool is_free(const TableHead *head, size_t column) {
  const Text name = name_of(head, column);
  return column < head->width && !is_end(head, column) &&
         !is_among_columns(head->other_columns, column) &&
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

/* Of those that hold numbers, and are not known to be something else. One past the header comes
 * last, since it may be part of a number that a comma has split. */
static size_t only_column(const TableHead *head) {
  size_t found = NO_COLUMN, count = 0;
  const size_t named = head->unnamed + head->names->all.count;
  for (size_t column = head->unnamed; column < head->width && (column < named || !count);
       column++) {
    const Text name = name_of(head, column);
    if (!is_free(head, column) ||
        ((!text_is_empty(name) || !column) && header_names_attribute(name)))
      continue;
    found = column;
    count++;
  }
  return count == 1 ? found : NO_COLUMN;
}

static size_t guess_column(const Reading *reading, const TableHead *head) {
  const bool has_names = head->names && !reading->options->reads_as_0_2;
  const size_t found = has_names ? only_column(head) : usual_column(head);
  if (found == NO_COLUMN || (head->has_no_usual_place && head->width > 3))
    refuse(reading, head, "no column is known to hold weights", "--weight");
  if ((head->width > 3 || !found) && !sample_is_konect(&reading->sample)) {
    const Text name = name_of(head, found);
    reading_note(reading, "the weights are taken from column %zu%s%.*s; --weight picks another",
                 found + 1, text_is_empty(name) ? "" : ", ", TEXT_ARGS(name));
  }
  return found;
}

static size_t required(const Reading *reading, const TableHead *head, size_t column,
                       const char *option, const char *wanted) {
  if (column < head->width && !is_end(head, column)) return column;
  char cause[128];
  snprintf(cause, sizeof cause,
           is_end(head, column) ? "the column \"%.60s\" holds an end of the edge"
                                : "there is no column \"%.60s\"",
           wanted);
  refuse(reading, head, cause, option);
}

size_t weight_column_find(const Reading *reading, const TableHead *head) {
  const char *wanted = reading->options->weight;
  const size_t column = weight_column_named(reading->options, head->names, head->unnamed);
  if (wanted) return required(reading, head, column, "--weight", wanted);
  return column < head->width && !is_end(head, column) ? column : guess_column(reading, head);
}

size_t id_column_find(const Reading *reading, const TableHead *head) {
  return required(reading, head, id_column_named(reading, head->names, head->unnamed), "--ids",
                  reading->id_name);
}
