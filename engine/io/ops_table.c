#include "engine/io/ops_table.h"

#include "engine/io/formats/header_words.h"

static bool has_number(const Fields *header) {
  for (size_t column = 0; column < header->all.count; column++)
    if (text_looks_numeric(fields_at(header, column))) return true;
  return false;
}

/* Ends with other names follow the letter. */
static bool find_operands(OpsTable *table, const Fields *header) {
  table->node = header_first_called(header, node_titles);
  table->id = header_first_called(header, id_titles);
  NamedEnds named;
  if (header_names_ends(header, &named)) {
    memcpy(table->ends, named.columns, sizeof table->ends);
  } else if (table->letter + 2 < table->width) {
    table->ends[0] = table->letter + 1;
    table->ends[1] = table->letter + 2;
  }
  return table->ends[0] != NO_COLUMN || table->node != NO_COLUMN || table->id != NO_COLUMN;
}

static void find_weight(OpsTable *table, const Fields *header, const char *weight) {
  const char *const names[] = {weight ? weight : "weight", "weight", "w", "value", NULL};
  table->weight = header_first_called(header, names);
  const ColumnSet taken = column_set(table->letter) | column_set(table->ends[0]) |
                          column_set(table->ends[1]) | column_set(table->node) |
                          column_set(table->id);
  for (size_t column = 0; table->weight == NO_COLUMN && column < table->width; column++)
    if (!is_among_columns(taken, column) && !header_names_attribute(fields_at(header, column)))
      table->doubtful |= column_set(column);
}

static bool find_columns(OpsTable *table, const Fields *header, const char *weight) {
  static const char *const titles[] = {"op",   "operation", "command", "cmd", "action",
                                       "kind", "type",      "event",   NULL};
  table->width = header->all.count;
  table->letter = header_first_called(header, titles);
  if (has_number(header) || table->letter == NO_COLUMN || !find_operands(table, header))
    return false;
  find_weight(table, header, weight);
  table->is_reordered =
      table->letter != 0 || table->ends[0] != 1 || table->ends[1] != 2 ||
      (table->width > 3 && table->weight != 3 && table->doubtful != column_set(3));
  return true;
}

bool ops_table_read_header(OpsTable *table, Text line, const char *weight) {
  Fields header = {0};
  bool is_header = false;
  for (const char *delimiter = ",;\t "; *delimiter && !is_header; delimiter++) {
    *table = (OpsTable){.delimiter = *delimiter, .ends = {NO_COLUMN, NO_COLUMN}};
    is_header = fields_split(&header, line, *delimiter) && find_columns(table, &header, weight);
  }
  fields_release(&header);
  return is_header;
}
