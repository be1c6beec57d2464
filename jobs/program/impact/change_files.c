#include "jobs/program/impact/change_files.h"

#include "comm/reading/namer.h"
#include "engine/io/formats/header_words.h"
#include "engine/io/node_file.h"
#include "engine/io/table_file.h"

#include <math.h>

/* NO_COLUMN where the table has none. */
typedef struct {
  size_t scenario, id, ends[2], node, weight;
} ChangeColumns;

typedef struct {
  TableFile table; /* first, for the tests of a header */
  ChangeSource source;
  ChangeColumns columns;
} ChangeFile;

static Listener listener_for(ChangeSource source) {
  return (Listener){source.options->note, source.options->note_context};
}

static ChangeFile open_changes(ChangeSource source) {
  return (ChangeFile){
      table_file_open(source.path, namer_of_oracle(source.oracle), listener_for(source)),
      .source = source};
}

/* The graph's own name for a column is as good as the usual ones. */
static size_t column_called(const Fields *header, const char *const *usual, const char *own) {
  const size_t column = header_first_called(header, usual);
  return column == NO_COLUMN && own ? header_column_like(header, text_of(own)) : column;
}

static bool names_subjects(TableFile *table, const Fields *header) {
  static const char *const scenarios[] = {"scenario", "scenario_id", "scenario_name", NULL},
                           *const weights[] = {"weight", "new_weight", NULL};
  ChangeFile *file = (ChangeFile *)table;
  const dyndist_options *options = file->source.options;
  NamedEnds named;
  const bool has_ends = header_names_ends(header, &named);
  file->columns = (ChangeColumns){
      header_first_called(header, scenarios),
      column_called(header, id_titles, options->ids),
      {has_ends ? named.columns[0] : NO_COLUMN, has_ends ? named.columns[1] : NO_COLUMN},
      header_first_called(header, node_titles),
      column_called(header, weights, options->weight)};
  return has_ends || file->columns.id != NO_COLUMN || file->columns.node != NO_COLUMN;
}

static Name find_id(const ChangeFile *file, Text text) {
  const Namer *namer = &file->table.namer;
  const Name id = text_is_empty(text) ? NO_NAME : namer->parse(namer->keeper, text, false);
  return dyndist_has_id(file->source.oracle, id) ? id : NO_NAME;
}

static dyndist_change read_id(ChangeFile *file, Text text) {
  const Name id = find_id(file, text);
  if (id == NO_NAME) lines_fail(file->table.lines, "no edge has the id \"%.*s\"", TEXT_ARGS(text));
  return (dyndist_change){.subject = DYNDIST_SUBJECT_ID, .u = id, .v = id};
}

static dyndist_change read_ends(ChangeFile *file, dyndist_subject subject,
                                const size_t columns[2]) {
  TableFile *table = &file->table;
  const Name u = table_file_node(table, table_file_cell(table, columns[0]), "node");
  return (dyndist_change){
      .subject = subject,
      .u = u,
      .v = table_file_node(table, table_file_cell(table, columns[1]), "second node")};
}

static void add_change(ChangeList *list, dyndist_change change, uint64_t line) {
  PUSH(list->changes, change);
  PUSH(list->lines, line);
}

/* ---- Candidates ---- */

/* `seen` numbers the names, so that a pair of them fits a key. */
static void add_candidate(ChangeList *list, Table *seen, Table *listed, dyndist_change change,
                          uint64_t line) {
  Node ends[2];
  for (size_t end = 0; end < 2; end++) {
    const Name name = end ? change.v : change.u;
    ends[end] = table_get(seen, name);
    if (ends[end] == TABLE_ABSENT) table_put(seen, name, ends[end] = (Node)seen->count);
  }
  const uint64_t key = pair_key(MIN(ends[0], ends[1]), MAX(ends[0], ends[1]));
  if (table_get(listed, key) != TABLE_ABSENT) return;
  table_put(listed, key, 0);
  change.closure = list->changes.count;
  change.weight = INFINITY;
  add_change(list, change, line);
}

/* Without a header, the row must be nothing but the candidate. An id may hold blanks or commas. */
static dyndist_change read_candidate(ChangeFile *file, dyndist_subject subject) {
  TableFile *table = &file->table;
  const bool is_id = subject == DYNDIST_SUBJECT_ID;
  if (table->header_line)
    return is_id ? read_id(file, table_file_cell(table, file->columns.id))
                 : read_ends(file, subject, file->columns.ends);
  if (is_id && find_id(file, text_trim(table->row)) != NO_NAME)
    return read_id(file, text_trim(table->row));
  if (table->fields.all.count != (is_id ? 1 : 2))
    lines_fail(table->lines,
               is_id ? "expected one id of an edge, or a header with the column \"id\"; "
                       "pairs of nodes are for --close roads"
                     : "expected two nodes, or a header with \"from\" and \"to\"");
  return is_id ? read_id(file, table_file_cell(table, 0))
               : read_ends(file, subject, (size_t[]){0, 1});
}

ChangeList candidates_read(ChangeSource source, dyndist_subject subject) {
  Table numbers = {0}, listed = {0};
  ChangeList list = {0};
  RESERVE(list.changes, 0);
  if (subject == DYNDIST_SUBJECT_NODE) {
    const Words nodes = node_file_read(source.path, namer_of_oracle(source.oracle), false,
                                       listener_for(source), NULL);
    for (size_t i = 0; i < nodes.count; i++)
      add_candidate(&list, &numbers, &listed,
                    (dyndist_change){.subject = subject, .u = nodes.at[i], .v = nodes.at[i]}, 0);
    return list;
  }
  ChangeFile file = open_changes(source);
  const bool is_id = subject == DYNDIST_SUBJECT_ID;
  if (table_file_find_header(&file.table, names_subjects) &&
      (is_id ? file.columns.id : file.columns.ends[0]) == NO_COLUMN)
    lines_fail_at(file.table.lines, file.table.header_line,
                  "--close %s needs the column%s; give another --close for this table",
                  is_id ? "edges" : "roads", is_id ? " \"id\"" : "s \"from\" and \"to\"");
  while (table_file_next(&file.table))
    add_candidate(&list, &numbers, &listed, read_candidate(&file, subject),
                  file.table.lines->at.number);
  table_file_close(&file.table);
  return list;
}

/* ---- Scenarios ---- */

static bool heads_scenarios(TableFile *table, const Fields *header) {
  return names_subjects(table, header) && ((ChangeFile *)table)->columns.scenario != NO_COLUMN;
}

/* Data frames write a missing value as NA or NaN. */
static bool has_value(ChangeFile *file, size_t column) {
  const Text cell = table_file_cell(&file->table, column);
  const DecimalFault fault = decimal_parse(cell).fault;
  return fault != DECIMAL_EMPTY && (fault != DECIMAL_UNKNOWN || find_id(file, cell) != NO_NAME ||
                                    table_file_find_node(&file->table, cell) != NO_NAME);
}

static dyndist_change read_subject(ChangeFile *file) {
  const ChangeColumns *columns = &file->columns;
  const bool has_id = has_value(file, columns->id), has_node = has_value(file, columns->node),
             has_ends = has_value(file, columns->ends[0]) || has_value(file, columns->ends[1]);
  if (has_node == (has_id || has_ends))
    lines_fail(file->table.lines, has_node
                                      ? "the row names both a node and an edge; give each a row"
                                      : "the row names no edge and no node");
  if (has_id) return read_id(file, table_file_cell(&file->table, columns->id));
  return has_ends ? read_ends(file, DYNDIST_SUBJECT_PAIR, columns->ends)
                  : read_ends(file, DYNDIST_SUBJECT_NODE, (size_t[]){columns->node, columns->node});
}

static double read_weight(ChangeFile *file, RealColumn *weights) {
  const Text cell = fields_at(&file->table.fields, file->columns.weight);
  const DecimalFault fault = decimal_parse(cell).fault;
  const bool closes =
      fault == DECIMAL_EMPTY || fault == DECIMAL_UNKNOWN || fault == DECIMAL_INFINITE;
  return closes ? (double)INFINITY : real_column_read(weights, file->table.lines, cell);
}

/* Names that differ only in their spaces look the same in a spreadsheet. */
static Text with_plain_spaces(Bytes *store, Text name) {
  store->count = 0;
  RESERVE(*store, text_length(name));
  for (; !text_is_empty(name); name.at++) {
    const bool is_no_break = text_starts_with(name, "\u00a0");
    name.at += is_no_break;
    if (!is_no_break && !is_blank(*name.at) && !is_line_end(*name.at))
      PUSH(*store, *name.at);
    else if (store->count && store->at[store->count - 1] != ' ')
      PUSH(*store, ' ');
  }
  return text_trim(text_in(store));
}

ChangeList scenarios_read(ChangeSource source) {
  ChangeFile file = open_changes(source);
  TableFile *table = &file.table;
  if (!table_file_find_header(table, heads_scenarios))
    lines_fail_at(
        table->lines, table->sample.rows.count ? table->sample.rows.at->line : 1,
        "expected a header with \"scenario\", and \"id\", or \"from\" and \"to\", or \"node\"");
  RealColumn weights = table_file_reals(table, "weight", file.columns.weight, 1);
  ChangeList list = {0};
  Bytes flat = {0};
  RESERVE(list.changes, 0);
  while (table_file_next(table)) {
    if (table->fields.all.count > table->header.all.count)
      lines_fail(table->lines, "the row has more cells than the header");
    dyndist_change change = read_subject(&file);
    change.weight = read_weight(&file, &weights);
    const Text name = with_plain_spaces(&flat, table_file_cell(table, file.columns.scenario));
    if (text_is_empty(name)) lines_fail(table->lines, "the row has no scenario");
    change.closure = names_add(&list.scenarios, names_parse(&list.scenarios, name, true));
    add_change(&list, change, table->lines->at.number);
  }
  table_file_close(table);
  return list;
}
