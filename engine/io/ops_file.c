#include "engine/io/ops_file.h"

#include "engine/io/weight_text.h"

static int operand_count(char kind) {
  switch (kind) {
  case 'D':
  case 'A':
  case 'W':
  case 'Q':
  case 'P': return 2;
  case 'X':
  case 'R':
  case 'C':
  case 'O': return 1;
  case 'F': return 0;
  default: return -1;
  }
}

static bool takes_weight(char kind) { return kind == 'A' || kind == 'W' || kind == 'O'; }
static bool takes_id(char kind) { return kind == 'C' || kind == 'O'; }
static size_t weight_field(char kind) { return 1 + (size_t)operand_count(kind); }

/* Nearly every line is like "Q 12 345" or "W 12 345 67". */
static inline bool parse_plain(const OpsFile *file, Text line, Operation *op) {
  *op = (Operation){.kind = *line.at};
  if (operand_count(op->kind) != 2 || line.at[1] != ' ') return false;
  const char *c = scan_plain_number(line.at + 2, &op->u);
  c = c && *c == ' ' ? scan_plain_number(c + 1, &op->v) : NULL;
  if (c == line.end) return op->kind != 'W';
  return op->has_weight = c && *c == ' ' && file->weighted && takes_weight(op->kind) &&
                          scan_plain_number(c + 1, &op->weight.digits) == line.end;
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
  const char kind = letter_of((Text){line.at, line.at + !text_is_empty(line)});
  return takes_weight(kind) && !fits(fields, line, '\t', false) &&
         fits_somehow(fields, line, true) &&
         text_looks_numeric(fields_at(fields, weight_field(kind)));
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

#define READ_WITHOUT_WEIGHTS "the graph is read without weights; give --weighted or --weight"

static const char *operands_of(char kind) {
  static const char *const nodes[] = {"no node", "one node", "two nodes"};
  return takes_id(kind) ? "the id of an edge" : nodes[operand_count(kind)];
}

static _Noreturn void explain(OpsFile *file, Text line) {
  const Text word = {line.at, line.at + strcspn(line.at, " \t,;\r\n")};
  const char kind = letter_of(word);
  if (kind && !fields_split(&file->fields, line, BLANKS) && !fields_split(&file->fields, line, ','))
    lines_fail(file->lines, "a quote is not closed in \"%.*s\"", TEXT_ARGS(line));
  const bool is_problem_line = text_starts_with(line, "p tw ") || text_starts_with(line, "p sp ") ||
                               text_starts_with(line, "p edge ");
  if (!file->weighted && kind == 'W')
    lines_fail(file->lines, "W sets a weight, but " READ_WITHOUT_WEIGHTS);
  if (!file->weighted && fits_with_number(&file->fields, without_comment(line)))
    lines_fail(file->lines, "%c takes %s, but the line is \"%.*s\", and " READ_WITHOUT_WEIGHTS,
               kind, operands_of(kind), TEXT_ARGS(line));
  const char *more = kind == 'W' ? " and a weight" : " and perhaps a weight";
  if (kind && !is_problem_line && *word.at != 'c')
    lines_fail(file->lines, "%c takes %s%s, but the line is \"%.*s\"", kind, operands_of(kind),
               file->weighted && takes_weight(kind) ? more : "", TEXT_ARGS(line));
  const bool like_graph =
      is_problem_line || text_is_digits(word) || *line.at == '%' || text_is(word, "c");
  lines_fail(file->lines,
             "unknown operation \"%.*s\"; a line begins with D, A, W, X, R, C, O, Q, P or F%s",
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
  if (kind == 'A' || takes_id(kind)) return file->namer.parse(file->namer.keeper, text, true);
  if (!file->lenient) lines_fail(file->lines, "unknown node \"%.*s\"", TEXT_ARGS(text));
  return name;
}

/* A stream cannot wait for its later lines, so only the earlier ones explain 1,234 or 1.234. */
static void read_weight(OpsFile *file, Text text, Operation *op) {
  const Lines *lines = file->lines;
  const ParsedDecimal parsed = decimal_parse(text);
  weight_require_number(lines, lines->at.number, text, parsed.fault);
  if (!parsed.is_doubtful)
    file->marks |= parsed.mark;
  else if ((file->marks ? file->marks : MARK_POINT) != parsed.mark)
    weight_refuse_doubtful(lines, lines->at.number, text);
  op->has_weight = true;
  op->closes = parsed.fault == DECIMAL_INFINITE;
  op->weight = parsed.value;
}

static bool is_blank_cell(Text cell) {
  return text_is_empty(cell) || decimal_parse(cell).fault == DECIMAL_UNKNOWN;
}

/* Where no column is called the weight, the only other one is; but words in it are remarks. */
static size_t weight_column_of_row(const OpsFile *file) {
  const OpsTable *table = &file->table;
  if (!file->weighted) return table->weight;
  for (size_t column = 0; column < file->fields.all.count; column++) {
    const Text cell = fields_at(&file->fields, column);
    if (!is_among_columns(table->doubtful, column) || text_is_empty(cell) ||
        (decimal_parse(cell).fault == DECIMAL_MALFORMED && !is_digit(*cell.at)))
      continue;
    if (table->doubtful == column_set(column)) return column;
    lines_fail(file->lines, "several columns may hold the weight; call its column \"weight\"");
  }
  return table->weight;
}

static size_t column_of_operand(const OpsFile *file, char kind, size_t operand) {
  const OpsTable *table = &file->table;
  const size_t own = operand_count(kind) == 2 ? NO_COLUMN
                     : takes_id(kind)         ? table->id
                                              : table->node;
  return is_blank_cell(fields_at(&file->fields, own)) ? table->ends[operand] : own;
}

/* As ops_shape(), for a row under a header: leaves the fields in the usual order. */
static char row_shape(OpsFile *file, Text line) {
  const OpsTable *table = &file->table;
  Fields *fields = &file->fields;
  if (!fields_split(fields, without_comment(line), table->delimiter) ||
      fields->all.count > table->width)
    return 0;
  const char kind = letter_of(fields_at(fields, table->letter));
  if (!kind) return 0;
  Field picked[4] = {fields->all.at[table->letter]};
  size_t count = 1;
  for (; count <= (size_t)operand_count(kind); count++) {
    const size_t column = column_of_operand(file, kind, count - 1);
    if (text_is_empty(fields_at(fields, column))) return 0;
    picked[count] = fields->all.at[column];
  }
  const Text second = fields_at(fields, table->ends[1]);
  if (count == 2 && !takes_id(kind) && !is_blank_cell(second) &&
      !text_equals(second, picked[1].text))
    return 0;
  const size_t weight = takes_weight(kind) ? weight_column_of_row(file) : NO_COLUMN;
  const bool has_weight = !text_is_empty(fields_at(fields, weight));
  if (!allows(kind, has_weight) || (has_weight && !file->weighted)) return 0;
  if (has_weight) picked[count++] = fields->all.at[weight];
  fields->all.count = 0;
  APPEND(fields->all, picked, count);
  return kind;
}

static char line_shape(OpsFile *file, Text line) {
  const char kind = (char)(file->table.delimiter ? row_shape(file, line) : 0);
  if (kind) return kind;
  if (file->table.delimiter && file->fields.is_open)
    lines_fail(file->lines, "a quote is not closed; a cell of operations may hold no line break");
  if (!file->table.is_reordered || text_is(text_trim(line), "F"))
    return ops_shape(&file->fields, line, file->weighted);
  lines_fail(file->lines, "the row \"%.*s\" is no whole operation in the header's columns%s",
             TEXT_ARGS(line),
             file->weighted ? "" : ", or has a weight though " READ_WITHOUT_WEIGHTS);
}

/* "w,v,u,op" has the shape of an operation, but for its weight. */
static bool takes_header(OpsFile *file, Text line, char kind) {
  if (kind &&
      decimal_parse(fields_at(&file->fields, weight_field(kind))).fault != DECIMAL_MALFORMED)
    return false;
  OpsTable table;
  if (!ops_table_read_header(&table, line, file->weight_name)) return false;
  if (!file->ignores_header) file->table = table;
  return true;
}

bool ops_parse(OpsFile *file, Text raw, Operation *op) {
  if (ops_may_be_plain(file) && parse_plain(file, raw, op)) return file->has_begun = true;
  const Text line = text_trim(raw);
  if (is_empty_row(line) || *line.at == '#' || text_starts_with(line, "\"#")) return false;
  if (file->lines->at.number == 1 && text_starts_with(line, "sep=")) return false; /* Excel's */
  const char kind = line_shape(file, file->table.is_reordered ? raw : line);
  const bool is_first = !file->has_begun;
  file->has_begun = true;
  if (is_first && takes_header(file, raw, kind)) return false;
  if (!kind) explain(file, line);
  *op = (Operation){.kind = kind};
  if (file->fields.all.count > weight_field(kind))
    read_weight(file, fields_at(&file->fields, weight_field(kind)), op);
  if (operand_count(kind) >= 1) op->u = op->v = operand(file, 1, kind);
  if (operand_count(kind) == 2) op->v = operand(file, 2, kind);
  return true;
}

bool ops_next(OpsFile *file, Operation *op) {
  for (Text line; lines_next(file->lines, &line);)
    if (ops_parse(file, line, op)) return true;
  return false;
}
