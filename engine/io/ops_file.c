#include "engine/io/ops_file.h"

static Name parse_with_names(void *names, Text text, bool create) {
  return names_parse(names, text, create);
}

Namer namer_of(Names *names) { return (Namer){parse_with_names, names}; }

static int operand_count(char kind) {
  switch (kind) {
  case 'D':
  case 'A':
  case 'Q':
  case 'P': return 2;
  case 'X': return 1;
  case 'F': return 0;
  default: return -1;
  }
}

/* Nearly every line is like "Q 12 345". */
static inline bool parse_plain(Text line, Operation *op) {
  op->kind = *line.at;
  return operand_count(op->kind) == 2 && line.at[1] == ' ' &&
         text_is_plain_pair((Text){line.at + 2, line.end}, ' ', &op->u, &op->v);
}

static char letter_of(Text word) {
  if (text_length(word) != 1) return 0;
  const int letter = *word.at >= 'a' && *word.at <= 'z' ? *word.at - 'a' + 'A' : *word.at;
  return (char)(operand_count((char)letter) < 0 ? 0 : letter);
}

static bool fits(Fields *fields, Text line, char delimiter) {
  if (!fields_split(fields, line, delimiter) || !fields->all.count) return false;
  const char kind = letter_of(fields->all.at[0].text);
  const size_t wanted = 1 + (size_t)operand_count(kind);
  if (!kind || fields->all.count < wanted) return false;
  for (size_t i = 1; i < wanted; i++)
    if (text_is_empty(fields->all.at[i].text)) return false;
  if (fields->all.count == wanted) return true;
  const Field *extra = &fields->all.at[wanted];
  return !extra->quoted && text_starts_with(extra->text, "#");
}

/* "Q 1,2" and "Q 1, 2": a blank after the letter, and a comma or semicolon between the nodes. */
static bool fits_mixed(Fields *fields, Text line, char delimiter) {
  const Text letter = text_next_word(&line);
  if (operand_count(letter_of(letter)) != 2 || !fields_split(fields, line, delimiter)) return false;
  if (fields->all.count != 2 || text_is_empty(fields->all.at[0].text)) return false;
  PUSH(fields->all, fields->all.at[1]);
  fields->all.at[1] = fields->all.at[0];
  fields->all.at[0] = (Field){letter, false};
  return true;
}

static bool has_loose_delimiter(const Fields *fields) {
  for (size_t i = 1; i < MIN(fields->all.count, 3); i++) {
    const Field *field = &fields->all.at[i];
    if (field->quoted || text_is_empty(field->text)) continue;
    if (strchr(",;", *field->text.at) || strchr(",;", field->text.end[-1])) return true;
  }
  return false;
}

/* A comment after the last node belongs to the line, not to that node's label. */
static Text without_comment(Text line) {
  bool quoted = false;
  for (const char *c = line.at; c + 2 < line.end; c++) {
    quoted ^= *c == '"';
    if (!quoted && is_blank(c[0]) && c[1] == '#' && is_blank(c[2])) return (Text){line.at, c};
  }
  return line;
}

char ops_shape(Fields *fields, Text line) {
  line = text_trim(without_comment(line));
  const bool found = (fits(fields, line, BLANKS) && !has_loose_delimiter(fields)) ||
                     fits(fields, line, '\t') || fits(fields, line, ',') ||
                     fits(fields, line, ';') || fits_mixed(fields, line, ',') ||
                     fits_mixed(fields, line, ';');
  return letter_of(found ? fields->all.at[0].text : text_of(""));
}

static bool is_empty_row(Text line) {
  for (const char *c = line.at; c < line.end; c++)
    if (!is_blank(*c) && *c != ',' && *c != ';' && *c != '"') return false;
  return true;
}

/* As a data frame writes it: "op,u,v". Only words that no operation could be a slip for count. */
static bool is_header(Fields *fields, Text line) {
  static const char *const titles[] = {"op",     "operation", "kind", "type",
                                       "action", "command",   "cmd",  "event"};
  static const char delimiters[] = {',', ';', '\t', BLANKS};
  for (size_t d = 0; d < LENGTH(delimiters); d++) {
    if (!fields_split(fields, line, delimiters[d]) || fields->all.count != 3 ||
        text_looks_numeric(fields->all.at[1].text) || text_looks_numeric(fields->all.at[2].text))
      continue;
    for (size_t i = 0; i < LENGTH(titles); i++)
      if (text_is(fields->all.at[0].text, titles[i])) return true;
  }
  return false;
}

static _Noreturn void explain(OpsFile *file, Text line) {
  static const char *const needs[] = {"no node", "one node", "two nodes"};
  const Text word = {line.at, line.at + strcspn(line.at, " \t,;\r\n")};
  const char kind = letter_of(word);
  if (kind && !fields_split(&file->fields, line, BLANKS) && !fields_split(&file->fields, line, ','))
    lines_fail(file->lines, "a quote is not closed in \"%.*s\"", TEXT_ARGS(line));
  const bool is_problem_line = text_starts_with(line, "p tw ") || text_starts_with(line, "p sp ") ||
                               text_starts_with(line, "p edge ");
  if (kind && !is_problem_line)
    lines_fail(file->lines, "%c takes %s, but the line is \"%.*s\"", kind,
               needs[operand_count(kind)], TEXT_ARGS(line));
  const bool like_graph =
      is_problem_line || text_is_digits(word) || *line.at == '%' || text_is(word, "c");
  lines_fail(file->lines, "unknown operation \"%.*s\"; a line begins with D, A, X, Q, P or F%s",
             TEXT_ARGS(word),
             like_graph ? ". If this file is the graph, GRAPH and OPS are swapped; if it is a "
                          "recorded history, use dyndist convert"
                        : "");
}

static Name operand(OpsFile *file, size_t index, char kind) {
  const Text text = fields_text(&file->fields, index);
  const Name name = file->namer.parse(file->namer.keeper, text, false);
  uint64_t number;
  if (name != NO_NAME) return name;
  if (text_is_digits(text) && !text_to_number(text, &number))
    lines_number(file->lines, text, "a node");
  if (kind == 'A') return file->namer.parse(file->namer.keeper, text, true);
  if (!file->lenient) lines_fail(file->lines, "unknown node \"%.*s\"", TEXT_ARGS(text));
  return name;
}

bool ops_parse(OpsFile *file, Text line, Operation *op) {
  if (parse_plain(line, op)) return file->has_begun = true;
  line = text_trim(line);
  if (is_empty_row(line) || *line.at == '#' || text_starts_with(line, "\"#")) return false;
  if (file->lines->at.number == 1 && text_starts_with(line, "sep=")) return false; /* Excel's */
  const char kind = ops_shape(&file->fields, line);
  const bool is_first = !file->has_begun;
  file->has_begun = true;
  if (!kind && is_first && is_header(&file->fields, line)) return false;
  if (!kind) explain(file, line);
  *op = (Operation){.kind = kind};
  if (operand_count(kind) >= 1) op->u = op->v = operand(file, 1, kind);
  if (operand_count(kind) == 2) op->v = operand(file, 2, kind);
  return true;
}

bool ops_next(OpsFile *file, Operation *op) {
  for (Text line; lines_next(file->lines, &line);)
    if (ops_parse(file, line, op)) return true;
  return false;
}
