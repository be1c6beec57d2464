#include "jobs/program/impact/coordinates.h"

#include "comm/reading/namer.h"
#include "comm/reading/read_options.h"
#include "engine/io/formats/header_words.h"
#include "engine/io/table_file.h"

#include <math.h>

static void add_position(Coordinates *c, Name node, Position position) {
  table_put(&c->by_name, node, (uint32_t)PUSH(c->positions, position));
}

static void read_graph(Coordinates *c, const char *path, Namer namer,
                       const dyndist_options *options) {
  ReadOptions reading = read_options_of(options);
  reading.keeps_positions = true;
  reading.note = NULL;
  reading.zones = "none";
  GraphFile file = graph_file_read(path, &reading);
  for (Node node = 0; node < file.positions.count; node++) {
    const Position position = file.positions.at[node];
    Name name = names_name(&file.names, node);
    if (name >= LABEL_BIT)
      name = namer.parse(namer.keeper, text_of(names_label(&file.names, name)), false);
    if (!isnan(position.x) && !isnan(position.y) && namer.is_node(namer.keeper, name))
      add_position(c, name, position);
  }
  graph_release(&file.graph);
  names_release(&file.names);
  listing_release(&file.listing);
  RELEASE(file.edges);
  RELEASE(file.positions);
}

static bool names_axes(TableFile *table, const Fields *header) {
  (void)table;
  return header_first_called(header, x_titles) != NO_COLUMN &&
         header_first_called(header, y_titles) != NO_COLUMN;
}

/* Degrees are preferred, where a table has both. */
static size_t axis_column(const Fields *header, const char *const *titles) {
  const size_t column = header_first_called(header, titles + 1);
  return column != NO_COLUMN ? column : header_first_called(header, titles);
}

typedef struct {
  size_t node, x, y;
} PositionColumns;

static PositionColumns find_columns(TableFile *table, bool is_dimacs) {
  static const char *const nodes[] = {"node", "node_id", "osmid", "id", "name", NULL};
  if (is_dimacs) return (PositionColumns){1, 2, 3};
  if (!table_file_find_header(table, names_axes)) return (PositionColumns){0, 1, 2};
  Fields *header = &table->header;
  if (text_is(fields_at(header, 0), "~")) /* TNTP's mark of a comment is no column */
    memmove(header->all.at, header->all.at + 1, --header->all.count * sizeof(Field));
  const PositionColumns columns = {header_first_called(header, nodes),
                                   axis_column(header, x_titles), axis_column(header, y_titles)};
  if (columns.node != NO_COLUMN) return columns;
  if (!columns.x || !columns.y)
    lines_fail_at(table->lines, table->header_line, "no column names the nodes; call one \"node\"");
  return (PositionColumns){0, columns.x, columns.y};
}

/* TNTP ends a row with a semicolon. */
static double read_axis(TableFile *table, RealColumn *reals, size_t column) {
  Text cell = fields_at(&table->fields, column);
  cell.end -= text_ends_with(cell, ";");
  return real_column_read(reals, table->lines, cell);
}

static bool fit_the_globe(const Positions *positions, double degree) {
  for (size_t i = 0; i < positions->count; i++)
    if (fabs(positions->at[i].x) > 180 * degree || fabs(positions->at[i].y) > 90 * degree)
      return false;
  return true;
}

/* The Challenge's road networks count millionths of a degree. */
static void scale_to_degrees(Positions *positions) {
  const double degree = 1e6;
  if (!fit_the_globe(positions, degree) || fit_the_globe(positions, degree / 180)) return;
  for (Position *p = positions->at; p < positions->at + positions->count; p++)
    *p = (Position){p->x / degree, p->y / degree};
}

static void read_table(Coordinates *c, TableFile *table) {
  bool is_dimacs = false;
  for (size_t i = 0; i < table->sample.rows.count; i++)
    is_dimacs |= text_starts_with(table->sample.rows.at[i].text, "p aux sp co");
  const PositionColumns columns = find_columns(table, is_dimacs);
  RealColumn reals = table_file_reals(table, "coordinate", columns.x, 1);
  reals.may_be_negative = true;
  while (table_file_next(table)) {
    const Text first = fields_at(&table->fields, 0);
    if (is_dimacs ? !text_is(first, "v")
                  : text_starts_with(first, "~") || text_starts_with(first, "<"))
      continue;
    const Name node = table_file_find_node(table, table_file_cell(table, columns.node));
    const double x = read_axis(table, &reals, columns.x);
    const Position position = {x, read_axis(table, &reals, columns.y)};
    if (node != NO_NAME) add_position(c, node, position);
  }
  if (is_dimacs) scale_to_degrees(&c->positions);
}

/* Whole numbers are taken for a plan's, however small they are. */
static bool look_like_degrees(const Positions *positions) {
  bool has_fraction = false;
  for (const Position *p = positions->at; p < positions->at + positions->count; p++)
    has_fraction |= p->x != floor(p->x) || p->y != floor(p->y);
  return has_fraction && fit_the_globe(positions, 1);
}

Coordinates coordinates_read(const char *path, bool is_graph, dyndist_oracle *oracle,
                             const dyndist_options *options) {
  Coordinates c = {0};
  if (is_graph) {
    read_graph(&c, path, namer_of_oracle(oracle), options);
  } else {
    TableFile table = table_file_open(path, namer_of_oracle(oracle),
                                      (Listener){options->note, options->note_context});
    read_table(&c, &table);
    table_file_close(&table);
  }
  if (!c.positions.count && dyndist_node_count(oracle))
    fail(STATUS_INVALID,
         is_graph ? "%s: its nodes have no x and y, which a map needs; give --coordinates FILE"
                  : "%s: it has coordinates for none of the graph's nodes",
         path);
  c.are_degrees = look_like_degrees(&c.positions);
  return c;
}
