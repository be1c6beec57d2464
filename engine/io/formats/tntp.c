/* TNTP, of transport models: "<KEY> value" lines, a header after "~", and links that end in ";". */
#include "engine/io/formats/readers.h"
#include "engine/io/formats/rows.h"
#include "engine/io/formats/weight_column.h"

typedef struct {
  Reading *reading;
  Fields fields;
  Bytes header;
  size_t columns[2];
  size_t weight_column, id_column, width; /* where weights or ids are wanted */
  uint64_t nodes, links;                  /* 0 where the file does not say */
  uint64_t commented_links;
  bool has_semicolons;
} Tntp;

static void read_metadata(Tntp *tntp, Text line) {
  const Lines *lines = tntp->reading->lines;
  const char *close = text_find(line, ">");
  if (!close) lines_fail(lines, "expected \"<KEY> value\", found \"%.*s\"", TEXT_ARGS(line));
  const Text key = text_trim((Text){line.at + 1, close});
  Text rest = {close + 1, line.end};
  uint64_t *number = text_is(key, "NUMBER OF NODES")   ? &tntp->nodes
                     : text_is(key, "NUMBER OF LINKS") ? &tntp->links
                     : text_is(key, "FIRST THRU NODE") ? &tntp->reading->first_through_node
                                                       : NULL;
  const Text value = text_next_word(&rest);
  if (!number || text_is(value, "-1")) return;
  *number = lines_number(lines, value, "a count");
  reading_require_size(tntp->reading, lines->at.number, tntp->nodes, tntp->links);
}

/* Older headers have blanks within their names. */
static void find_columns(Tntp *tntp) {
  const char *given = tntp->reading->options->columns;
  Text names[2];
  if (!given || parse_columns_option(given, names, tntp->columns)) return;
  const bool has_header = split_row(&tntp->fields, text_in(&tntp->header), '\t');
  for (size_t end = 0; end < 2; end++) {
    tntp->columns[end] = has_header ? header_column(&tntp->fields, names[end]) : NO_COLUMN;
    if (tntp->columns[end] == NO_COLUMN)
      lines_fail(tntp->reading->lines, "no \"~\" header above the links has the column \"%.*s\"",
                 TEXT_ARGS(names[end]));
  }
}

/* The third column is a capacity, so the format has no weight of its own. */
static void find_values(Tntp *tntp) {
  Fields names = {0};
  Text header = text_in(&tntp->header);
  header.end -= text_ends_with(header, ";");
  tntp->width = tntp->fields.all.count;
  const bool has_tabs = text_find(header, "\t");
  const bool is_named =
      split_row(&names, header, '\t') && (has_tabs || names.all.count == tntp->width);
  const TableHead head = {.names = is_named ? &names : NULL,
                          .width = tntp->width,
                          .ends = {tntp->columns[0], tntp->columns[1]},
                          .line = tntp->reading->lines->at.number,
                          .has_no_usual_place = true};
  if (tntp->reading->wants_weights) tntp->weight_column = weight_column_find(tntp->reading, &head);
  if (tntp->reading->id_name) tntp->id_column = id_column_find(tntp->reading, &head);
  fields_release(&names);
}

/* Blanks do not show which field is the one left out. */
static void read_values(Tntp *tntp) {
  Reading *reading = tntp->reading;
  const Fields *fields = &tntp->fields;
  if (!tntp->width) find_values(tntp);
  if (fields->all.count < tntp->width)
    lines_fail(reading->lines,
               "the link has %zu fields and the first has %zu, so its %s may be missing",
               fields->all.count, tntp->width, reading->wants_weights ? "weight" : "id");
  if (reading->wants_weights) reading_weigh(reading, fields_at(fields, tntp->weight_column));
  if (reading->id_name)
    reading_name_edge(reading, reading_parse_id(reading, fields_at(fields, tntp->id_column)));
}

static Node read_end(Tntp *tntp, size_t end) {
  const size_t column = tntp->columns[end];
  const Text word =
      column < tntp->fields.all.count ? tntp->fields.all.at[column].text : text_of("");
  lines_number(tntp->reading->lines, word, "a node's number");
  return reading_named_node(tntp->reading, word);
}

static void read_link(Tntp *tntp, Text line) {
  Reading *reading = tntp->reading;
  if (!reading->file.entries) find_columns(tntp);
  const char *semicolon = memchr(line.at, ';', text_length(line));
  if (!semicolon && tntp->has_semicolons && reading->lines->lacks_final_newline)
    lines_fail(reading->lines, "the last link stops before its \";\"; is the file truncated?");
  tntp->has_semicolons = semicolon;
  if (semicolon && text_find((Text){semicolon + 1, line.end}, ";"))
    lines_fail(reading->lines, "expected one link, whose fields are separated by blanks");
  if (!fields_split(&tntp->fields, (Text){line.at, semicolon ? semicolon : line.end}, BLANKS))
    lines_fail(reading->lines, "a quote is not closed");
  const Node u = read_end(tntp, 0);
  reading_add_edge(reading, u, read_end(tntp, 1));
  reading->has_weights |= tntp->fields.all.count > 2;
  if (reading->wants_weights || reading->id_name) read_values(tntp);
}

static void read_line(Tntp *tntp, Text line) {
  const bool has_links = tntp->reading->file.entries, is_comment = *line.at == '~';
  const Text text = text_trim((Text){line.at + is_comment, line.end});
  if (text_is_empty(text)) return;
  if (text_starts_with(line, "<TOTAL OD FLOW>") || text_starts_with(line, "Origin"))
    lines_fail(tntp->reading->lines, "this is a TNTP table of trips; give the network's _net file");
  if (*line.at == '<' && !has_links) {
    read_metadata(tntp, line);
  } else if (is_comment && is_digit(*text.at)) {
    tntp->commented_links++;
  } else if (!has_links && (is_comment || (is_letter(*text.at) && !tntp->header.count))) {
    text_keep(&tntp->header, text);
  } else if (!is_comment) {
    read_link(tntp, line);
  }
}

/* Some networks keep the sparse ids of their source, and then the count names no node. */
static void add_isolated_nodes(const Tntp *tntp) {
  Names *names = &tntp->reading->file.names;
  for (Node node = 0; node < names_count(names); node++)
    if (names_name(names, node) - 1 >= tntp->nodes) return;
  names_add_range(names, 1, (Node)tntp->nodes);
}

void read_tntp(Reading *reading) {
  Tntp tntp = {.reading = reading, .columns = {0, 1}};
  for (Text line; lines_next(reading->lines, &line);)
    if (!line_is_skipped(text_trim(line))) read_line(&tntp, text_trim(line));
  const uint64_t listed = reading->file.entries;
  if (listed + tntp.commented_links < tntp.links || (!listed && !tntp.header.count))
    lines_fail(reading->lines,
               "the file ends after %" PRIu64 " of its %" PRIu64 " links; is it truncated?", listed,
               tntp.links);
  if (tntp.links && listed != tntp.links)
    reading_note(reading, "it declares %" PRIu64 " links; the %" PRIu64 " listed are read",
                 tntp.links, listed);
  add_isolated_nodes(&tntp);
  reading->directions = DECLARES_DIRECTIONS;
  fields_release(&tntp.fields);
  RELEASE(tntp.header);
}
