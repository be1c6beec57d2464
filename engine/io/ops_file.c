#include "engine/io/ops_file.h"

#include "engine/io/weight_text.h"

#include <inttypes.h>

enum { WEIGHT_FIELD = 3 };

static Name parse_with_names(void *names, Text text, bool create) {
  return names_parse(names, text, create);
}

Namer namer_of(Names *names) { return (Namer){parse_with_names, names}; }

static int operand_count(char kind) {
  switch (kind) {
  case 'D':
  case 'A':
  case 'W':
  case 'Q':
  case 'P': return 2;
  case 'X': return 1;
  case 'F': return 0;
  default: return -1;
  }
}

static bool takes_weight(char kind) { return kind == 'A' || kind == 'W'; }

/* Nearly every line is like "Q 12 345" or "W 12 345 67". */
static inline bool parse_plain(const OpsFile *file, Text line, Operation *op) {
  op->kind = *line.at;
  op->weight = NO_WEIGHT;
  if (operand_count(op->kind) != 2 || line.at[1] != ' ') return false;
  const char *c = scan_plain_number(line.at + 2, &op->u);
  c = c && *c == ' ' ? scan_plain_number(c + 1, &op->v) : NULL;
  if (c == line.end) return op->kind != 'W';
  return c && *c == ' ' && file->weighted && !file->decimals && takes_weight(op->kind) &&
         scan_plain_number(c + 1, &op->weight) == line.end;
}

static char letter_of(Text word) {
  if (text_length(word) != 1) return 0;
  const int letter = *word.at >= 'a' && *word.at <= 'z' ? *word.at - 'a' + 'A' : *word.at;
  return (char)(operand_count((char)letter) < 0 ? 0 : letter);
}

/* Whether a line of this kind has a weight after its nodes, or has none. */
static bool allows(char kind, bool has_weight) {
  return has_weight ? takes_weight(kind) : kind && kind != 'W';
}

/* Drops any comment from the fields. */
static bool fits(Fields *fields, Text line, char delimiter, bool has_weight) {
  if (!fields_split(fields, line, delimiter) || !fields->all.count) return false;
  const char kind = letter_of(fields->all.at[0].text);
  const size_t wanted = 1 + (size_t)operand_count(kind) + has_weight;
  if (!allows(kind, has_weight) || fields->all.count < wanted) return false;
  for (size_t i = 1; i < wanted; i++)
    if (text_is_empty(fields->all.at[i].text)) return false;
  if (fields->all.count == wanted) return true;
  const Field *extra = &fields->all.at[wanted];
  fields->all.count = wanted;
  return !extra->quoted && text_starts_with(extra->text, "#");
}

/* "Q 1,2" and "Q 1, 2": a blank after the letter, and a comma or semicolon between the rest. */
static bool fits_mixed(Fields *fields, Text line, char delimiter, bool has_weight) {
  const Text letter = text_next_word(&line);
  const char kind = letter_of(letter);
  const size_t count = 2 + (size_t)has_weight;
  if (operand_count(kind) != 2 || !allows(kind, has_weight) ||
      !fields_split(fields, line, delimiter) || fields->all.count != count ||
      text_is_empty(fields->all.at[0].text) || text_is_empty(fields->all.at[1].text))
    return false;
  RESIZE(fields->all, count + 1);
  memmove(fields->all.at + 1, fields->all.at, count * sizeof *fields->all.at);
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

static bool fits_somehow(Fields *fields, Text line, bool has_weight) {
  return (fits(fields, line, BLANKS, has_weight) && !has_loose_delimiter(fields)) ||
         fits(fields, line, '\t', has_weight) || fits(fields, line, ',', has_weight) ||
         fits(fields, line, ';', has_weight) || fits_mixed(fields, line, ',', has_weight) ||
         fits_mixed(fields, line, ';', has_weight);
}

/* "A 1 2 3,5" could also join "1 2 3" to "5", so a weight that is a number comes first; but not
 * before tabs, between which a label may end in one. */
static bool fits_with_number(Fields *fields, Text line) {
  return takes_weight(letter_of((Text){line.at, line.at + !text_is_empty(line)})) &&
         !fits(fields, line, '\t', false) && fits_somehow(fields, line, true) &&
         text_looks_numeric(fields->all.at[WEIGHT_FIELD].text);
}

char ops_shape(Fields *fields, Text line, bool weighted) {
  line = text_trim(without_comment(line));
  const bool found = (weighted && fits_with_number(fields, line)) ||
                     fits_somehow(fields, line, false) ||
                     (weighted && fits_somehow(fields, line, true));
  return letter_of(found ? fields->all.at[0].text : text_of(""));
}

static bool is_empty_row(Text line) {
  for (const char *c = line.at; c < line.end; c++)
    if (!is_blank(*c) && *c != ',' && *c != ';' && *c != '"') return false;
  return true;
}

/* As a data frame writes it: "op,u,v" or "op,u,v,weight". Only words that no operation could be a
 * slip for count. */
static bool is_header(Fields *fields, Text line) {
  static const char *const titles[] = {"op",     "operation", "kind", "type",
                                       "action", "command",   "cmd",  "event"};
  static const char delimiters[] = {',', ';', '\t', BLANKS};
  for (size_t d = 0; d < LENGTH(delimiters); d++) {
    if (!fields_split(fields, line, delimiters[d]) || fields->all.count < 3 ||
        fields->all.count > WEIGHT_FIELD + 1 || text_looks_numeric(fields->all.at[1].text) ||
        text_looks_numeric(fields->all.at[2].text))
      continue;
    for (size_t i = 0; i < LENGTH(titles); i++)
      if (text_is(fields->all.at[0].text, titles[i])) return true;
  }
  return false;
}

#define READ_WITHOUT_WEIGHTS "the graph is read without weights; give --weighted or --weight"

static _Noreturn void explain(OpsFile *file, Text line) {
  static const char *const needs[] = {"no node", "one node", "two nodes"};
  const Text word = {line.at, line.at + strcspn(line.at, " \t,;\r\n")};
  const char kind = letter_of(word);
  if (kind && !fields_split(&file->fields, line, BLANKS) && !fields_split(&file->fields, line, ','))
    lines_fail(file->lines, "a quote is not closed in \"%.*s\"", TEXT_ARGS(line));
  const bool is_problem_line = text_starts_with(line, "p tw ") || text_starts_with(line, "p sp ") ||
                               text_starts_with(line, "p edge ");
  if (!file->weighted && kind == 'W')
    lines_fail(file->lines, "W sets a weight, but " READ_WITHOUT_WEIGHTS);
  if (!file->weighted && kind == 'A' && fits_with_number(&file->fields, without_comment(line)))
    lines_fail(file->lines,
               "A takes two nodes, but the line is \"%.*s\", and " READ_WITHOUT_WEIGHTS,
               TEXT_ARGS(line));
  const char *more = kind == 'W' ? " and a weight" : " and perhaps a weight";
  if (kind && !is_problem_line)
    lines_fail(file->lines, "%c takes %s%s, but the line is \"%.*s\"", kind,
               needs[operand_count(kind)], file->weighted && takes_weight(kind) ? more : "",
               TEXT_ARGS(line));
  const bool like_graph =
      is_problem_line || text_is_digits(word) || *line.at == '%' || text_is(word, "c");
  lines_fail(file->lines, "unknown operation \"%.*s\"; a line begins with D, A, W, X, Q, P or F%s",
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

/* A stream cannot wait for its later lines, so only the earlier ones explain 1,234 or 1.234. */
static Weight read_weight(OpsFile *file, Text text) {
  const Lines *lines = file->lines;
  const ParsedDecimal parsed = decimal_parse(text);
  weight_require_number(lines, lines->at.number, text, parsed.fault);
  if (!parsed.is_doubtful)
    file->marks |= parsed.mark;
  else if ((file->marks ? file->marks : MARK_POINT) != parsed.mark)
    weight_refuse_doubtful(lines, lines->at.number, text);
  const Weight units = decimal_units(parsed.value, file->decimals);
  if (units > MAX_TOTAL_WEIGHT)
    lines_fail(lines, "the weight %.*s is " PAST_TOTAL_WEIGHT " of %s", TEXT_ARGS(text),
               decimal_shown(1, file->decimals).text);
  if (file->has_rounded || decimal_fits(parsed.value, file->decimals)) return units;
  file->has_rounded = true;
  note_at(
      file->listener, lines, lines->at.number,
      "the weight %.*s is rounded to %s, and later ones likewise, since the graph keeps %" PRIu32
      " decimal place%s; --decimals sets how many",
      TEXT_ARGS(text), decimal_shown(units, file->decimals).text, file->decimals,
      file->decimals == 1 ? "" : "s");
  return units;
}

bool ops_parse(OpsFile *file, Text line, Operation *op) {
  if (parse_plain(file, line, op)) return file->has_begun = true;
  line = text_trim(line);
  if (is_empty_row(line) || *line.at == '#' || text_starts_with(line, "\"#")) return false;
  if (file->lines->at.number == 1 && text_starts_with(line, "sep=")) return false; /* Excel's */
  const char kind = ops_shape(&file->fields, line, file->weighted);
  const bool is_first = !file->has_begun;
  file->has_begun = true;
  if (!kind && is_first && is_header(&file->fields, line)) return false;
  if (!kind) explain(file, line);
  *op = (Operation){.kind = kind, .weight = NO_WEIGHT};
  if (file->fields.all.count > WEIGHT_FIELD)
    op->weight = read_weight(file, file->fields.all.at[WEIGHT_FIELD].text);
  if (operand_count(kind) >= 1) op->u = op->v = operand(file, 1, kind);
  if (operand_count(kind) == 2) op->v = operand(file, 2, kind);
  return true;
}

bool ops_next(OpsFile *file, Operation *op) {
  for (Text line; lines_next(file->lines, &line);)
    if (ops_parse(file, line, op)) return true;
  return false;
}
