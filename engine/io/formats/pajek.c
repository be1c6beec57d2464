/* Pajek: "*Vertices n", then sections of edges or arcs, as pairs, lists or a matrix. */
#include "engine/io/entities.h"
#include "engine/io/formats/readers.h"
#include "engine/io/formats/roster.h"

typedef enum { TITLE, VERTICES, PAIRS, LISTS, MATRIX, NODE_VALUES } Section;

typedef struct {
  Reading *reading;
  Roster roster;
  Section section;
  bool has_vertices;
  Way way;
  Node first_mode; /* the nodes of a two-mode network's first side; else 0 */
  uint64_t cells;  /* read of the matrix */
  Bytes value;
} Pajek;

/* A word, or what stands in quotes. A quote ends it only before a blank, since writers do not
 * escape those inside. */
static Text next_value(Text *rest) {
  const Text word = text_next_word(rest);
  if (!text_starts_with(word, "\"")) return word;
  const char *c = word.at + 1;
  while (c < rest->end && !(*c == '"' && c[-1] != '\\' && (c + 1 == rest->end || is_blank(c[1]))))
    c++;
  rest->at = c + (c < rest->end);
  return (Text){word.at + 1, c - (c == rest->end && c > word.at + 1 && c[-1] == '"')};
}

static Attribute decoded(Pajek *pajek, Text name, Text value) {
  pajek->value.count = 0;
  pajek->reading->file.names.saw_legacy_encoding |= text_append_utf8(&pajek->value, value);
  return (Attribute){name, decode_entities(&pajek->value)};
}

static bool is_shape(Text word) {
  static const char *const shapes[] = {"ellipse", "box",   "diamond", "triangle", "cross",
                                       "empty",   "house", "man",     "woman"};
  for (size_t i = 0; i < LENGTH(shapes); i++)
    if (text_is(word, shapes[i])) return true;
  return false;
}

/* Its number and label, a place and a shape, and then names and values. */
static void read_vertex(Pajek *pajek, Text line) {
  const Node node = reading_node(pajek->reading, text_next_word(&line));
  roster_node_attribute(&pajek->roster, node, decoded(pajek, text_of("label"), next_value(&line)));
  const char *axes = "xy";
  for (Text name; !text_is_empty(name = next_value(&line)); axes += *axes != '\0') {
    if (text_looks_numeric(name))
      roster_position(&pajek->roster, node, (Attribute){{axes, axes + (*axes != '\0')}, name});
    else if (!is_shape(name))
      roster_node_attribute(&pajek->roster, node, decoded(pajek, name, next_value(&line)));
  }
}

/* Whether a word that is no number stands for the weight: the names of attributes have values. */
static bool is_bad_weight(Text word, Text rest) {
  return !text_is_empty(word) &&
         (text_is_empty(rest) || decimal_parse(word).fault != DECIMAL_MALFORMED ||
          is_digit(*word.at));
}

static void read_pair(Pajek *pajek, Text line) {
  Text first = text_next_word(&line);
  if (first.end[-1] == ':') first = text_next_word(&line); /* the number of a relation */
  const Node u = reading_node(pajek->reading, first);
  const Node v = reading_node(pajek->reading, text_next_word(&line));
  Text name = next_value(&line);
  WeightPicker *weights = &pajek->roster.weights;
  picker_open(weights);
  if (text_looks_numeric(name) || (pajek->reading->wants_weights && is_bad_weight(name, line))) {
    picker_give(weights, (Attribute){text_of("weight"), name});
    name = next_value(&line);
  }
  for (; !text_is_empty(name); name = next_value(&line))
    picker_give(weights, (Attribute){name, next_value(&line)});
  roster_edge(&pajek->roster, (Edge){u, v}, pajek->way);
}

static void read_list(Pajek *pajek, Text line) {
  const Node u = reading_node(pajek->reading, text_next_word(&line));
  for (Text word; !text_is_empty(word = text_next_word(&line));) {
    const bool is_negative = *word.at == '-'; /* the sign of the tie */
    word.at += is_negative;
    picker_open(&pajek->roster.weights);
    if (is_negative && pajek->reading->wants_weights)
      picker_give(&pajek->roster.weights, (Attribute){text_of("weight"), text_of("-1")});
    roster_edge(&pajek->roster, (Edge){u, reading_node(pajek->reading, word)}, pajek->way);
  }
}

static uint64_t matrix_columns(const Pajek *pajek) {
  return pajek->reading->declared_nodes - pajek->first_mode;
}

static uint64_t matrix_cells(const Pajek *pajek) {
  return matrix_columns(pajek) * (pajek->first_mode ? pajek->first_mode : matrix_columns(pajek));
}

static bool is_zero(Text number) {
  for (const char *c = number.at; c < number.end && ascii_lower(*c) != 'e'; c++)
    if (is_digit(*c) && *c != '0') return false;
  return true;
}

/* A row may run over several lines. */
static void read_cells(Pajek *pajek, Text line) {
  const Lines *lines = pajek->reading->lines;
  const uint64_t columns = matrix_columns(pajek);
  for (Text word; !text_is_empty(word = text_next_word(&line)); pajek->cells++) {
    if (!text_looks_numeric(word)) lines_number(lines, word, "a number in the matrix");
    if (!columns || pajek->cells == matrix_cells(pajek))
      lines_fail(lines, "the matrix has more than its %" PRIu64 " cells", pajek->cells);
    if (is_zero(word)) continue;
    const Edge edge = {(Node)(pajek->cells / columns),
                       (Node)(pajek->first_mode + pajek->cells % columns)};
    picker_open(&pajek->roster.weights);
    picker_give(&pajek->roster.weights, (Attribute){text_of("weight"), word});
    roster_edge(&pajek->roster, edge, pajek->first_mode ? WAY_BOTH : WAY_UNSAID);
    if (!pajek->first_mode) reading_see_directions(pajek->reading, LISTS_ARCS);
  }
}

static void end_section(Pajek *pajek) {
  if (pajek->section == MATRIX && pajek->cells < matrix_cells(pajek))
    lines_fail(pajek->reading->lines,
               "the matrix ends after %" PRIu64 " of its %" PRIu64 " cells; is it truncated?",
               pajek->cells, matrix_cells(pajek));
  pajek->cells = 0;
}

static void declare_vertices(Pajek *pajek, Text line) {
  Reading *reading = pajek->reading;
  const uint64_t nodes = lines_number(reading->lines, text_next_word(&line), "the number of nodes");
  uint64_t first_mode = 0;
  text_to_number(text_next_word(&line), &first_mode);
  if (first_mode > nodes)
    lines_fail(reading->lines, "the first mode has more nodes than there are");
  reading_declare(reading, nodes, 0);
  names_add_range(&reading->file.names, 1, reading->declared_nodes);
  pajek->first_mode = (Node)first_mode;
  pajek->has_vertices = true;
}

static void start_section(Pajek *pajek, Text line) {
  static const struct {
    const char *keyword;
    Section section;
    bool is_directed;
  } sections[] = {{"network", TITLE, false},
                  {"vertices", VERTICES, false},
                  {"edges", PAIRS, false},
                  {"arcs", PAIRS, true},
                  {"edgeslist", LISTS, false},
                  {"arcslist", LISTS, true},
                  {"matrix", MATRIX, true},
                  {"partition", NODE_VALUES, false},
                  {"vector", NODE_VALUES, false},
                  {"cluster", NODE_VALUES, false},
                  {"permutation", NODE_VALUES, false}};
  const Lines *lines = pajek->reading->lines;
  line.at++;
  const Text keyword = text_next_word(&line);
  size_t i = 0;
  while (i < LENGTH(sections) && !text_is(keyword, sections[i].keyword)) i++;
  if (i == LENGTH(sections) && !pajek->has_vertices) return;
  if (i == LENGTH(sections))
    lines_fail(lines, "the Pajek section *%.*s is not read", TEXT_ARGS(keyword));
  const Section section = sections[i].section;
  /* A project's partitions and vectors each count their vertices again. */
  if (section == VERTICES && pajek->section == NODE_VALUES) return;
  end_section(pajek);
  if (section <= VERTICES && pajek->has_vertices) lines_fail(lines, SECOND_GRAPH_REFUSAL);
  if (section > VERTICES && section != NODE_VALUES && !pajek->has_vertices)
    lines_fail(lines, "expected \"*Vertices\" before *%.*s", TEXT_ARGS(keyword));
  if (section == VERTICES) declare_vertices(pajek, line);
  pajek->section = section;
  pajek->way = sections[i].is_directed ? WAY_FORWARD : WAY_BOTH;
}

void read_pajek(Reading *reading) {
  static void (*const read_line[NODE_VALUES + 1])(Pajek *, Text) = {
      [VERTICES] = read_vertex, [PAIRS] = read_pair, [LISTS] = read_list, [MATRIX] = read_cells};
  Pajek pajek = {.reading = reading, .roster = roster_of(reading)};
  pajek.roster.weights.defaults_to_one = true;
  bool has_edge_section = false;
  for (Text line; lines_next(reading->lines, &line);) {
    line = text_trim(line);
    if (line_is_skipped(line)) continue;
    if (*line.at == '*')
      start_section(&pajek, line);
    else if (read_line[pajek.section])
      read_line[pajek.section](&pajek, line);
    has_edge_section |= pajek.section >= PAIRS && pajek.section <= MATRIX;
  }
  end_section(&pajek);
  if (!pajek.has_vertices) lines_fail(reading->lines, "there is no \"*Vertices\" line");
  if (!has_edge_section) reading_note(reading, "it has no *Edges or *Arcs; is it truncated?");
  roster_finish(&pajek.roster);
  RELEASE(pajek.value);
}
