#include "jobs/program/matrix/table.h"

#include "jobs/program/csv.h"

enum { FLUSHED_BYTES = 1 << 17, COPIED_BYTES = 16 };

static Column column_of(const dyndist_oracle *oracle, const Words *nodes) {
  Column column = {0};
  for (size_t i = 0; i < nodes->count; i++) {
    PUSH(column.starts, column.text.count);
    if (nodes->at[i] < LABEL_BIT)
      append_number(&column.text, nodes->at[i]);
    else
      csv_append_text(&column.text, dyndist_node_label(oracle, nodes->at[i]));
    PUSH(column.text, ',');
    column.longest = MAX(column.longest, column.text.count - column.starts.at[i]);
  }
  PUSH(column.starts, column.text.count);
  EXTEND(column.text, column.starts.at[nodes->count] + COPIED_BYTES, 0);
  return column;
}

MatrixTable matrix_table_of(Run *run, const Words *from, const Words *to) {
  return (MatrixTable){run, column_of(run->oracle, from), column_of(run->oracle, to),
                       .decimals = dyndist_decimals(run->oracle)};
}

uint64_t matrix_table_hash(const MatrixTable *table) {
  return XXH3_64bits_withSeed(table->to.text.at, table->to.text.count,
                              XXH3_64bits(table->from.text.at, table->from.text.count));
}

void matrix_table_flush(MatrixTable *table) {
  Run *run = table->run;
  const Bytes *text = &run->output->pending;
  if (run->checkpoint_path) XXH3_64bits_update(&run->output_hash, text->at, text->count);
  table->bytes += text->count;
  output_flush(run->output);
}

static inline char *put_field(char *out, Column column, size_t index) {
  const char *field = column.text.at + column.starts.at[index];
  const size_t length = column.starts.at[index + 1] - column.starts.at[index];
  memcpy(out, field, COPIED_BYTES);
  for (size_t at = COPIED_BYTES; at < length; at += COPIED_BYTES)
    memcpy(out + at, field + at, COPIED_BYTES);
  return out + length;
}

void matrix_table_add(MatrixTable *table, size_t from, const dyndist_entry *entries, size_t count) {
  Bytes *text = &table->run->output->pending;
  const Column sources = table->from, targets = table->to;
  const uint32_t decimals = table->decimals;
  RESERVE(*text, FLUSHED_BYTES + sources.longest + targets.longest + COPIED_BYTES + DECIMAL_BYTES);
  for (const dyndist_entry *entry = entries; entry < entries + count;) {
    char *out = text->at + text->count;
    for (const char *full = text->at + FLUSHED_BYTES; entry < entries + count && out < full;
         entry++) {
      out = put_field(put_field(out, sources, from), targets, entry->to);
      out = put_distance(out, (uint64_t)entry->distance, decimals);
      *out++ = '\n';
    }
    text->count = (size_t)(out - text->at);
    if (text->count >= FLUSHED_BYTES) matrix_table_flush(table);
  }
  table->pairs += count;
}
